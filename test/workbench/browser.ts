import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

const names = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
const executablePath = process.env.SMELTER_TEST_CHROMIUM ?? onPath.find((path) => existsSync(path));

const args = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Browser;
const faults: string[] = [];

/** Every test in it also fails on an uncaught error, a breach of the security policy or a request to another host. */
export function describeInBrowser(name: string, tests: () => void) {
  if (!executablePath) {
    process.stderr.write(`Skipped "${name}": put chromium on the PATH, or name it in SMELTER_TEST_CHROMIUM.\n`);
    return describe.skip(name, tests);
  }
  describe(name, () => {
    beforeAll(async () => (browser = await chromium.launch({ executablePath, args })));
    afterAll(() => browser?.close());
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(faults.splice(0)).toEqual([]);
    });
    tests();
  });
}

type PaneId = 'source' | 'map' | 'result';

/** A first visit to the workbench, with what a user does there. */
export async function visit(url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
  const page = await context.newPage();
  watch(page, url);
  const settled = () => page.locator('#result[aria-busy=false]').waitFor();
  const editor = (pane: PaneId) => page.locator(`#${pane} .cm-editor:not([inert]) .cm-content`);
  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
  await page.goto(url);
  await settled();
  return {
    page,
    settled,
    editor,
    button,
    /** Waits for a text to appear in the element with this id. */
    sees: (id: string, text: string) => page.locator(`#${id}`, { hasText: text }).waitFor(),
    /** Only the lines near the view are in the page. */
    text: async (pane: PaneId) => (await editor(pane).locator('.cm-line').allTextContents()).join('\n'),
    marked: async (pane: PaneId, mark: string) => (await editor(pane).locator(mark).allTextContents()).join(''),
    async write(pane: PaneId, text: string) {
      await editor(pane).press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
      await settled();
    },
    async drop(pane: PaneId, files: Record<string, string>) {
      const dataTransfer = await page.evaluateHandle((entries) => {
        const transfer = new DataTransfer();
        for (const [name, text] of entries) transfer.items.add(new File([text], name));
        return transfer;
      }, Object.entries(files));
      await editor(pane).dispatchEvent('drop', { dataTransfer });
    },
    async copy(buttonName: string) {
      await context.grantPermissions(['clipboard-read', 'clipboard-write']);
      await page.locator('#notice').evaluate((notice) => notice.replaceChildren());
      await button(buttonName).click();
      await page.locator('#notice', { hasText: 'Copied' }).waitFor();
      return page.evaluate(() => navigator.clipboard.readText());
    },
    async reload() {
      await page.reload();
      await settled();
    },
    storage: () => page.evaluate(() => JSON.stringify([localStorage, sessionStorage, document.cookie, location.href])),
  };
}

function watch(page: Page, url: string) {
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== url) faults.push(request.url());
  });
  page.on('console', (message) => {
    // The browser logs each refusal of the server, and the page provokes some on purpose.
    if (message.type() === 'error' && !message.text().includes('status of 4')) faults.push(message.text());
  });
}
