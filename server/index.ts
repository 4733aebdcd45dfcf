export { SmelterError, type Issue } from './model/issue.js';
