import type { Task } from '../task.js';
import { completeTask } from './complete.js';
import { convertTask } from './convert.js';
import { extractTask } from './extract.js';
import { fhirpathTask } from './fhirpath.js';
import { readGuideTask } from './guide.js';
import { jobTasks } from './jobs.js';
import { listTask } from './list.js';
import { restTasks } from './rest.js';
import { snapshotTask } from './snapshot.js';
import { transformTask } from './transform.js';
import { translateTask } from './translate/translate.js';
import { validateTask } from './validate.js';

export const tasks = {
  complete: completeTask,
  convert: convertTask,
  extract: extractTask,
  fhirpath: fhirpathTask,
  list: listTask,
  readGuide: readGuideTask,
  snapshot: snapshotTask,
  transform: transformTask,
  translate: translateTask,
  validate: validateTask,
  ...restTasks,
  ...jobTasks,
} satisfies Record<string, Task>;

export type TaskName = keyof typeof tasks;

export type TaskInput<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0];

export type TaskOutput<Name extends TaskName> = ReturnType<(typeof tasks)[Name]>;
