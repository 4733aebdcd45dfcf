export const restTasks = {};
