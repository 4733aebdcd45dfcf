import type { Task } from '../task.js';
import { jobTasks } from './jobs.js';
import { restTasks } from './rest.js';
import { transformTask } from './transform.js';

export const tasks = {
  transform: transformTask,
  ...restTasks,
  ...jobTasks,
} satisfies Record<string, Task>;

export type TaskName = keyof typeof tasks;

export type TaskInput<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0];

export type TaskOutput<Name extends TaskName> = ReturnType<(typeof tasks)[Name]>;
