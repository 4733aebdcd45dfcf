import { path, text } from './setting.js';

export const storeSettings = {
  data: path('DIR', 'the folder of the SQLite database', './data'),
  database: text('URL', 'a postgres:// URL, to use in place of SQLite'),
};
