// @ts-check
// Uses the pages that ../pictures.sh wrote into the current folder, as a reader would.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const browser = await chromium.launch({
  executablePath: execSync("command -v chromium").toString().trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

const awkward = readFileSync("awkward.txt", "utf8").trim().split("\n").map((line) => line.split(" "));

/**
 * Each test also fails on an error, a dialog, a request for anything but the file, or a page wider than the window.
 * @type {(name: string, file: string, use: (page: Page) => Promise<void>) => void}
 */
function check(name, file, use) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
    const address = pathToFileURL(file).href;
    /** @type {string[]} */
    const faults = [];
    page.setDefaultTimeout(20_000);
    page.on("console", (message) => faults.push(`console: ${message.text()}`));
    page.on("pageerror", (error) => faults.push(`error: ${error.message}`));
    page.on("request", (request) => request.url() === address || faults.push(`request: ${request.url()}`));
    page.on("dialog", (dialog) => faults.push("dialog") && dialog.dismiss());
    await page.goto(address);
    await use(page);
    if (file.endsWith(".html")) {
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
      await page.screenshot({ path: `${file}.png` });
    }
    assert.deepEqual(faults, []);
    await page.close();
  });
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const texts = (page, selector) => page.locator(`article:not([hidden]) ${selector}`).allTextContents();

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

check("the keys step through a proof", "earley.html", async (page) => {
  assert.deepEqual(await texts(page, ".steps .current .rule"), ["init"]);
  await press(page, "ArrowLeft", "ArrowRight", "ArrowRight");
  assert.deepEqual(await texts(page, ".steps .current .item"), ["[NP → 'John' •, 0, 1]"]);
  assert.deepEqual(await texts(page, ".words .current"), ["John"]);
  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, ".inference b"), ["complete"]);
  assert.deepEqual(await texts(page, ".steps .premise .item"), ["[S → • NP VP, 0, 0]", "[NP → 'John' •, 0, 1]"]);
  assert.deepEqual(await texts(page, ".trees text"), ["NP", "John"]);
  await press(page, "Shift+ArrowRight");
  assert.deepEqual(await texts(page, ".words .current"), ["saw"]);
  await press(page, "End", "ArrowRight");
  assert.deepEqual(await texts(page, ".steps .current .item"), ["[S → NP VP •, 0, 3]"]);
  assert.deepEqual(await texts(page, ".trees text"), ["S", "NP", "John", "VP", "V", "saw", "NP", "Mary"]);
  await press(page, "Home");
  assert.deepEqual(await texts(page, ".trees text"), []);
  await page.click(".words button:text('Mary')");
  assert.deepEqual(await texts(page, ".steps .current .item"), ["[NP → 'Mary' •, 2, 3]"]);
});

check("a comparison opens on the finished trees, one key from the first step", "compare.html", async (page) => {
  const tree = ["S", "NP", "Det", "the", "N", "man", "VP", "V", "saw", "NP", "Mary"];
  assert.deepEqual(await texts(page, ".trees text"), [...tree, ...tree, ...tree]);
  await press(page, "ArrowRight");
  assert.match((await texts(page, "output"))[0], /^1 \//);
  await press(page, "ArrowRight");
  assert.match((await texts(page, "output"))[0], /^2 \//);
});

check("compared systems keep in step by word", "compare.html", async (page) => {
  for (const word of ["the", "man", "saw", "Mary"]) {
    await press(page, "Shift+ArrowRight");
    assert.deepEqual(await texts(page, ".steps .current .word"), [word, word, word]);
  }
  await press(page, "End");
  assert.equal((await texts(page, ".steps .current:last-child")).length, 3);
  const tops = await page.$$eval(".system", (panels) => panels.map((panel) => panel.getBoundingClientRect().top));
  assert.equal(new Set(tops).size, 1);
});

check("an abandoned branch tells its item", "garden-path.html", async (page) => {
  await page.locator(".branches .end").last().hover();
  const number = await page.locator(".branches .end").last().getAttribute("data-item");
  const item = (await texts(page, ".chart .item"))[Number(number)];
  assert.ok((await texts(page, ".pointed"))[0].endsWith(item));
});

check("memory load is plotted by word", "metrics.html", async (page) => {
  const plot = page.locator("figure:has-text('Memory load')");
  const labels = await plot.locator("text").allTextContents();
  const heights = await plot.locator("rect").evaluateAll((bars) => bars.map((bar) => bar.getBoundingClientRect().height));
  const loads = labels.filter((_, number) => number % 2 === 0).map(Number);
  assert.deepEqual(labels.filter((_, number) => number % 2 === 1), ["John", "the", "girl", "likes"]);
  assert.deepEqual(heights.map((height) => Math.round((height / Math.max(...heights)) * Math.max(...loads))), loads);
  assert.equal(await page.locator("dt:text-is('MaxT') + dd").textContent(), "10");
});

check("a large chart is cut, and can be filtered", "large.html", async (page) => {
  await press(page, "End");
  assert.equal((await texts(page, ".words .read")).length, 119);
  await page.click("summary");
  assert.ok(await page.locator(".notice:has-text('items are shown')").isVisible());
  await page.fill("input[type=search]", "init");
  assert.deepEqual(await texts(page, ".chart tr:not([hidden]) .rule"), ["init", "init"]);
});

for (const file of ["awkward.html", "ornate.html"]) {
  check(`words stay text in ${file}`, file, async (page) => {
    for (const words of awkward) {
      await press(page, "End");
      assert.deepEqual(await texts(page, ".words button"), words);
      const drawn = await texts(page, "figure text");
      assert.deepEqual(words.filter((word) => !drawn.includes(word)), []);
      await press(page, "]");
    }
    assert.equal(await page.locator("script").count(), 1);
  });
}

for (const file of ["awkward.svg", "ornate.svg"]) {
  check(`labels in ${file} neither overlap nor leave the image`, file, async (page) => {
    const clashes = await page.$$eval("text", (labels) => {
      const whole = document.documentElement.getBoundingClientRect();
      const boxes = labels.map((label) => label.getBoundingClientRect());
      /** @type {(a: DOMRect, b: DOMRect) => boolean} */
      const meet = (a, b) => a.left < b.right && b.left < a.right && Math.abs(a.y + a.height / 2 - b.y - b.height / 2) < 10;
      const isBad = (/** @type {DOMRect} */ box) =>
        box.left < whole.left || box.right > whole.right || boxes.some((other) => other !== box && meet(box, other));
      return labels.filter((_, number) => isBad(boxes[number])).map((label) => label.textContent);
    });
    assert.deepEqual(clashes, []);
  });
}

check("words stay text through Graphviz", "awkward-forest.svg", async (page) => {
  const drawn = await page.locator("text").allTextContents();
  assert.deepEqual(awkward.filter((words) => !drawn.includes(words.join(" "))), []);
});
