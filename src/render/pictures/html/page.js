// @ts-check
"use strict";

/** Trees shrink to fit, but no further than this; then they scroll. */
const SMALLEST_SCALE = 0.6;

/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
const all = (root, selector) => Array.from(root.querySelectorAll(selector));

/** @type {(root: ParentNode, selector: string) => HTMLElement} */
const one = (root, selector) => /** @type {HTMLElement} */ (root.querySelector(selector));

/** @type {(text: string | undefined) => number[]} */
const numbers = (text) => (text ? text.split(" ").map(Number) : []);

/** @type {(tag: string, className: string, ...content: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...content) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...content);
  return made;
}

/**
 * Scrolls the box, and not the page, to show what it holds.
 * @type {(box: HTMLElement, inner: Element) => void}
 */
function reveal(box, inner) {
  const [outer, rect] = [box.getBoundingClientRect(), inner.getBoundingClientRect()];
  box.scrollTop += rect.top - outer.top - Math.max(0, outer.height - rect.height) / 2;
  box.scrollLeft += Math.max(0, rect.right - outer.right + 12) + Math.min(0, rect.left - outer.left);
}

/** One system's proof. */
class Proof {
  /** @param {HTMLElement} panel */
  constructor(panel) {
    this.panel = panel;
    this.rows = all(panel, ".steps tr");
    this.words = this.rows.map((row) => Number(row.dataset.word));
    this.premises = this.rows.map((row) => numbers(row.dataset.premises));
    this.drawings = [.../** @type {HTMLTemplateElement} */ (one(panel, "template")).content.children];
    this.trees = one(panel, ".growing").appendChild(element("div", "trees"));
    this.lastUse = this.rows.map(() => Infinity);
    this.premises.forEach((premises, step) => premises.forEach((premise) => (this.lastUse[premise] = step)));
  }

  /**
   * Takes the height that the steps and trees need, if the window has it.
   * @param {boolean} isAlone
   */
  resize(isAlone) {
    const tallest = Math.max(0, ...this.drawings.map((svg) => Number(svg.getAttribute("height"))));
    const steps = one(this.panel, ".steps table").offsetHeight;
    const wanted = isAlone ? Math.max(steps + 30, tallest + 130) : Infinity;
    const room = window.innerHeight - (this.panel.parentElement?.offsetTop ?? 0) - 14;
    this.panel.style.height = `${Math.max(isAlone ? 320 : 440, Math.min(wanted, room))}px`;
  }

  /** @param {number} step It is -1 before the first. */
  show(step) {
    const premises = this.premises[step] ?? [];
    all(this.panel, ".steps .premise, .steps .current").forEach((row) => row.removeAttribute("class"));
    premises.forEach((premise) => this.rows[premise].classList.add("premise"));
    this.panel.classList.toggle("waiting", step < 0);
    this.grow(step);
    if (step < 0) return;
    this.rows[step].classList.add("current");
    reveal(one(this.panel, ".steps"), this.rows[step]);
    /** @type {(step: number, role: string) => HTMLElement} */
    const item = (step, role) => element("div", `item ${role}`, one(this.rows[step], ".item").textContent ?? "");
    one(this.panel, ".inference").replaceChildren(
      element("div", "side", ...premises.map((premise) => item(premise, "premise"))),
      element("hr", ""),
      element("b", "", one(this.rows[step], ".rule").textContent ?? ""),
      element("div", "side", item(step, "current")),
    );
  }

  /**
   * Shows the trees of the steps that no later one has used up yet.
   * @param {number} step
   */
  grow(step) {
    const shown = this.rows.slice(0, step + 1).flatMap((row, earlier) =>
      numbers(this.lastUse[earlier] > step ? row.dataset.trees : "").map((number) => {
        const svg = /** @type {SVGSVGElement} */ (this.drawings[number].cloneNode(true));
        svg.classList.toggle("earlier", earlier < step);
        return svg;
      }),
    );
    const box = one(this.panel, ".growing");
    const width = shown.reduce((sum, svg) => sum + svg.viewBox.baseVal.width, 0);
    const height = Math.max(...shown.map((svg) => svg.viewBox.baseVal.height), 1);
    const fit = Math.min((box.offsetWidth - 16 - 8 * shown.length) / width, (box.offsetHeight - 24) / height);
    const scale = Math.max(SMALLEST_SCALE, Math.min(1.15, fit));
    for (const svg of shown) {
      svg.style.width = `${svg.viewBox.baseVal.width * scale}px`;
      svg.style.height = `${svg.viewBox.baseVal.height * scale}px`;
    }
    this.trees.replaceChildren(...shown);
    const added = this.trees.querySelector("svg:not(.earlier) rect");
    if (added) reveal(box, added);
  }
}

/** The proofs of one sentence, kept in step: none goes on to a word until all are ready for it. */
class Stepper {
  /** @param {HTMLElement} article */
  constructor(article) {
    this.article = article;
    this.proofs = all(article, ".system").map((panel) => new Proof(panel));
    this.words = all(article, ".words button");
    this.slider = /** @type {HTMLInputElement} */ (one(article, ".controls input"));
    /** @type {{word: number, steps: number[]}[]} */
    this.moments = [];
    this.now = 0;
    let steps = this.proofs.map(() => -1);
    for (let word = 0; word <= this.words.length; ) {
      const next = steps.map((step, proof) => (this.proofs[proof].words[step + 1] === word ? step + 1 : step));
      if (next.some((step, proof) => step !== steps[proof])) this.moments.push({ word, steps: (steps = next) });
      else word += 1;
    }
    /** @type {HTMLElement[]} The proof in the search tree. */
    this.path = all(article, ".alone ~ .search g.kept");
    if (this.path.length !== this.moments.length) this.path = [];
    this.path.forEach((dot, moment) => (dot.onclick = () => this.go(moment)));
    /** Compared systems open on their finished trees, and the first move forward starts the proofs. */
    this.isOpening = !article.querySelector(".alone");
    if (this.isOpening) this.now = this.moments.length - 1;
    this.slider.max = String(this.moments.length - 1);
    this.slider.oninput = () => this.go(Number(this.slider.value));
    one(article, "[data-move=back]").onclick = () => this.go(this.now - 1);
    one(article, "[data-move=forward]").onclick = () => this.go(this.next(false));
    this.words.forEach((button, word) => (button.onclick = () => this.go(this.startOf(word + 1))));
    this.proofs.forEach(({ rows }, proof) =>
      rows.forEach((row, step) => {
        row.onclick = () => this.go(this.moments.findIndex(({ steps }) => steps[proof] === step));
      }),
    );
  }

  /** @param {number} word */
  startOf(word) {
    const found = this.moments.findIndex((moment) => moment.word >= word);
    return found < 0 ? this.moments.length - 1 : found;
  }

  /** @param {boolean} isByWord */
  next(isByWord) {
    if (this.isOpening) return isByWord ? this.startOf(1) : 0;
    return isByWord ? this.startOf(this.moments[this.now].word + 1) : this.now + 1;
  }

  /** @param {number} moment */
  go(moment) {
    this.now = Math.max(0, Math.min(this.moments.length - 1, moment));
    this.isOpening = false;
    this.draw();
  }

  draw() {
    this.article.classList.toggle("opening", this.isOpening);
    const { word, steps } = this.moments[this.now];
    this.proofs.forEach((proof, number) => proof.show(steps[number]));
    this.words.forEach((button, number) => {
      button.className = number + 1 < word ? "read" : number + 1 === word ? "current" : "";
    });
    if (word > 0) reveal(one(this.article, ".words"), this.words[word - 1]);
    this.path.forEach((dot, moment) => dot.classList.toggle("current", moment === this.now));
    this.slider.value = String(this.now);
    one(this.article, "output").textContent = `${this.now + 1} / ${this.moments.length}`;
  }

  /**
   * The moment that a key leads to, if it is one of ours.
   * @param {KeyboardEvent} event
   */
  destination({ key, shiftKey }) {
    if (key === "ArrowRight") return this.next(shiftKey);
    if (key === "ArrowLeft") return shiftKey ? this.startOf(this.moments[this.now - 1]?.word ?? 0) : this.now - 1;
    return key === "Home" ? 0 : key === "End" ? Infinity : undefined;
  }
}

/**
 * Pointing at the search tree shows an item, and typing filters the chart.
 * @param {HTMLElement} section
 */
function connectSearch(section) {
  const rows = all(section, ".chart tr");
  section.onpointerover = ({ target }) => {
    const node = /** @type {Element} */ (target).closest("[data-item]");
    if (!node) return;
    const row = rows[Number(node.getAttribute("data-item"))];
    const [number, rule, item] = [".n", ".rule", ".item"].map((cell) => one(row, cell).textContent);
    one(section, ".pointed").textContent = `${number}. ${rule}: ${item}`;
  };
  const filter = /** @type {HTMLInputElement} */ (one(section, "input"));
  filter.oninput = () => {
    for (const row of rows) {
      row.hidden = !all(row, ".rule, .item").some((cell) => cell.textContent?.includes(filter.value));
    }
  };
}

const articles = all(document, "article");
/** @type {Map<HTMLElement, Stepper | undefined>} */
const steppers = new Map();
const picker = /** @type {HTMLSelectElement} */ (element("select", "picker"));
const stepper = () => steppers.get(articles[picker.selectedIndex]);

/** Shows the chosen sentence alone. */
function openSentence() {
  const chosen = articles[picker.selectedIndex];
  articles.forEach((article) => (article.hidden = article !== chosen));
  if (!steppers.has(chosen)) {
    chosen.classList.add("opened");
    steppers.set(chosen, chosen.querySelector(".controls") ? new Stepper(chosen) : undefined);
    all(chosen, ".search").forEach(connectSearch);
  }
  refresh();
}

function refresh() {
  const current = stepper();
  current?.proofs.forEach((proof) => proof.resize(proof.panel.matches(".alone *")));
  current?.draw();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const isTyping = /** @type {Element} */ (event.target).matches("input[type=search]");
  if (isTyping || event.altKey || event.ctrlKey || event.metaKey) return;
  const moment = stepper()?.destination(event);
  const sentence = picker.selectedIndex + (event.key === "]" ? 1 : event.key === "[" ? -1 : NaN);
  if (moment !== undefined) {
    stepper()?.go(moment);
    event.preventDefault();
  } else if (articles[sentence]) {
    picker.selectedIndex = sentence;
    openSentence();
  }
}

if (articles.length > 0) {
  articles.forEach((article, number) => {
    const verdict = article.querySelector(".summary .verdict, .findings")?.textContent?.split(/[:\n]/)[0];
    picker.add(new Option(`${number + 1}. ${one(article, "h1").textContent} — ${verdict}`));
  });
  picker.title = "Sentence: [ and ] go to the previous and the next";
  picker.onchange = openSentence;
  if (articles.length > 1) document.body.prepend(picker);
  openSentence();
  document.addEventListener("keydown", onKey);
  window.addEventListener("resize", refresh);
}
