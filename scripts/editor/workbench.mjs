// Drives the editor as a person would. Shared by the browser tests and the screenshots.

export const LONGEST_WAIT_MS = 60_000;
const PATIENCE_MS = 4000;

export class Workbench {
  constructor(page) {
    this.page = page;
  }

  static async open(browser, url, viewport = { width: 1280, height: 800 }) {
    const page = await (await browser.newContext({ viewport, reducedMotion: 'reduce' })).newPage();
    page.setDefaultTimeout(LONGEST_WAIT_MS);
    await page.goto(url);
    await page.locator('.activitybar [aria-label^="Branchwise"]').first().waitFor();
    return new Workbench(page);
  }

  /** Opens an activity bar item, unless it is open. */
  async show(name) {
    const item = this.page.locator(`.activitybar .action-item:has(a[aria-label^="${name}"])`).first();
    if ((await item.getAttribute('aria-expanded')) !== 'true') await item.click();
  }

  /** A view that is still opening takes the focus, and that closes the palette. */
  run(title) {
    return this.repeat(async () => {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-widget input').fill(`>${title}`, { timeout: PATIENCE_MS });
      await this.choice(title).waitFor({ timeout: PATIENCE_MS });
      await this.choice(title).click({ timeout: PATIENCE_MS, noWaitAfter: true });
    });
  }

  /** What the palette lists under Branchwise, with the commands that VS Code adds for each view. */
  async paletteCommands() {
    const { page } = this;
    const rows = page.locator('.quick-input-widget .monaco-list-row:visible .label-name');
    await this.repeatUntil(this.choice('Branchwise: More…'), async () => {
      await page.keyboard.press('F1');
      await page.locator('.quick-input-widget input').fill('>Branchwise: More', { timeout: PATIENCE_MS });
    });
    await page.locator('.quick-input-widget input').fill('>Branchwise: ');
    await rows.nth(2).waitFor();
    const titles = await rows.allInnerTexts();
    // The list draws only the rows that are in view.
    await page.keyboard.press('ArrowUp');
    titles.push(...(await rows.allInnerTexts()));
    await page.keyboard.press('Escape');
    return [...new Set(titles)].flatMap((title) => /^Branchwise: (.*)/.exec(title)?.[1] ?? []);
  }

  /** By the command, which saves the editor's state first. The palette's key does not always leave a webview. */
  async reload() {
    await this.page.locator('.tab.active').click();
    await Promise.all([this.page.waitForEvent('load'), this.run('Developer: Reload Window')]);
  }

  /** Runs a command that the palette leaves to "More…". */
  async more(title) {
    await this.run('Branchwise: More…');
    await this.page.getByPlaceholder('Search the other commands').fill(title);
    await this.pick(title);
  }

  /** A closed picker keeps its rows, and uses them again for other items. */
  choice(text) {
    return this.page
      .locator(`.quick-input-widget .monaco-list-row:visible:has(.label-name:has-text(${JSON.stringify(text)}))`)
      .first();
  }

  async pick(text) {
    await this.choice(text).waitFor();
    await this.repeat(async () => {
      // The mouse is still where the last click was, and the tooltip of the row there may cover this one.
      await this.page.mouse.move(0, 0);
      await this.choice(text).click({ timeout: PATIENCE_MS, noWaitAfter: true });
    });
  }

  async answer(title, text) {
    await this.page.locator('.quick-input-title', { hasText: title }).waitFor();
    if (text !== undefined) await this.page.locator('.quick-input-box input').fill(text);
    await this.page.keyboard.press('Enter');
  }

  /** A view, whose title may end in a count. */
  pane(title) {
    const hasText = new RegExp(`^${title}( \\(\\d+\\))?$`);
    return this.page.locator('.sidebar .pane', { has: this.page.locator('.pane-header .title', { hasText }) });
  }

  async expand(title, open = true) {
    const header = this.pane(title).locator('.pane-header');
    if ((await header.getAttribute('aria-expanded')) !== String(open)) await header.locator('.title').click();
  }

  /** A tree row whose accessible label starts with the text. */
  row(text) {
    return this.page.locator(`.sidebar .monaco-list-row[aria-label^=${JSON.stringify(text)}]`).first();
  }

  async inline(rowText, action) {
    const button = this.row(rowText).locator(`[aria-label^="${action}"]`);
    // A view that opens or closes meanwhile moves the row from under the mouse.
    await this.repeat(async () => {
      await this.row(rowText).hover();
      await button.click({ timeout: PATIENCE_MS });
    });
  }

  /** A button in the title of a view. */
  inlineTitle(title, action, options) {
    const header = this.pane(title).locator('.pane-header');
    return this.repeat(async () => {
      // A tooltip of the last thing under the mouse may cover it.
      await this.page.mouse.move(0, 0);
      await header.hover({ timeout: PATIENCE_MS });
      await header.locator(`[aria-label^="${action}"]`).click({ timeout: PATIENCE_MS, ...options });
    });
  }

  toast(text) {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  dialog(text) {
    return this.page.locator('.monaco-dialog-box', { hasText: text });
  }

  async confirm(text, button) {
    await this.dialog(text).getByRole('button', { name: button, exact: true }).click();
  }

  async typeMessage(text) {
    await this.show('Source Control');
    await this.page.locator('.scm-editor .monaco-editor').first().click();
    await this.page.keyboard.type(text);
  }

  /** In the commit box, or in the editor that `within` selects. */
  squiggle(within = '.scm-editor') {
    return this.page.locator(`${within} .squiggly-warning`).first();
  }

  async openQuickFixes(within) {
    await this.squiggle(within).waitFor();
    const menu = this.page.locator('.action-widget .monaco-list-row', { hasText: 'Why?' });
    await this.repeatUntil(menu, () => this.page.keyboard.press('Control+.'));
  }

  /**
   * A quarter of a second after the last key or the last change to a squiggle, VS Code asks for code actions by itself.
   * That cancels a menu which is still waiting for a busy extension host, and a hover fares the same. A person would
   * press again.
   */
  repeatUntil(shown, action) {
    return this.repeat(async () => {
      await action();
      await shown.waitFor({ timeout: PATIENCE_MS });
    });
  }

  async repeat(attempt) {
    for (const end = Date.now() + LONGEST_WAIT_MS; ;) {
      try {
        return await attempt();
      } catch (error) {
        if (Date.now() > end) throw error;
      }
    }
  }

  /** The frame of the webview that is open. */
  webview() {
    return this.page.frameLocator('iframe.webview.ready').last().frameLocator('#active-frame');
  }

  close() {
    return this.page.context().close();
  }
}
