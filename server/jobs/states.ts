import { failure } from '../model/issue.js';

export const jobKinds = ['transform', 'link', 'webhook'] as const;
export type JobKind = (typeof jobKinds)[number];

export const jobStates = [
  'RECEIVED',
  'IN_PROGRESS',
  'REQUESTED',
  'LINKED',
  'NO_RESULTS',
  'COMPLETED',
  'FAILED',
  'CANCELLED',
] as const;
export type JobState = (typeof jobStates)[number];

/** Every move that a job can make. */
const transitions: Readonly<Record<JobState, readonly JobState[]>> = {
  RECEIVED: ['IN_PROGRESS', 'CANCELLED'],
  IN_PROGRESS: ['RECEIVED', 'REQUESTED', 'LINKED', 'NO_RESULTS', 'COMPLETED', 'FAILED', 'CANCELLED'],
  REQUESTED: ['IN_PROGRESS'],
  LINKED: ['COMPLETED'],
  NO_RESULTS: ['COMPLETED'],
  COMPLETED: ['CANCELLED'],
  FAILED: ['RECEIVED', 'CANCELLED'],
  CANCELLED: [],
};

/** The states in which a job waits for a worker. */
export const waitingStates = statesBefore('IN_PROGRESS');

export function statesBefore(to: JobState): JobState[] {
  return jobStates.filter((from) => transitions[from].includes(to));
}

export function parseJobState(text: string): JobState {
  const state = jobStates.find((name) => name === text.toUpperCase());
  if (state) return state;
  throw failure('usage', `"${text}" is not a state of a job. Use one of ${jobStates.join(', ')}.`);
}
