// Leads through a lesson's presses: their words, pictures, cells and questions.
"use strict";

/**
 * `page.py` writes these. Texts are HTML, in which the author's words have been escaped.
 * @typedef {object} Lesson
 * @property {Press[]} presses
 * @property {number[][]} sizes Every picture was recorded in each of these.
 * @property {{light: string[], dark: string[]}} palettes
 *
 * @typedef {object} Press
 * @property {number | string} moment Presses that share it have one entry in the contents.
 * @property {string} title
 * @property {string} narration
 * @property {string} formula
 * @property {number} seconds How long it plays.
 * @property {boolean} continues Whether it plays on from the picture of the press before.
 * @property {{frames: number[], cells: number}[]} pictures One for each size, or none. These are lines.
 * @property {number} [tips] The line of each cell's tip and sources, by the cell's name.
 * @property {string} [description]
 * @property {Question} [question] The next press reveals its answer.
 *
 * @typedef {object} Question
 * @property {number[] | number} answer
 * @property {number} tolerance
 * @property {boolean} several
 * @property {string} how
 * @property {Record<string, string>} choices The label of each cell that can be chosen, by its id.
 *
 * @typedef {[name: string, x: number, y: number, width: number, height: number]} Cell
 */

const GLIDE_SECONDS = 0.45;
const SWIPE_PIXELS = 50;
const darkScheme = matchMedia("(prefers-color-scheme: dark)");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (element("picture"));
const numberField = /** @type {HTMLInputElement} */ (element("number"));
const contents = /** @type {HTMLDialogElement} */ (element("contents"));

/** The picture of a press, as it plays and as it is pointed at. */
class Stage {
  /** @param {Lesson} lesson @param {Marks} marks */
  constructor(lesson, marks) {
    this.lesson = lesson;
    this.marks = marks;
    this.press = lesson.presses[0];
    this.size = 0;
    /** @type {Cell[]} */
    this.cells = [];
    /** @type {Record<string, [tip: string, sources: string[]]>} */
    this.tips = {};
    /** @type {Cell | undefined} */
    this.pointed = undefined;
    /** @type {Mark | undefined} */
    this.shown = undefined;
    /** @type {Mark | undefined} */
    this.glidesFrom = undefined;
    this.began = this.seconds = this.request = 0;
  }

  /** @param {Press} press @param {boolean} plays @param {boolean} glides */
  show(press, plays, glides) {
    const [before, size] = [this.shown, this.size];
    this.press = press;
    this.began = performance.now();
    this.seconds = plays && !reducedMotion.matches ? press.seconds : 0;
    this.tips = press.tips === undefined ? {} : JSON.parse(this.marks.lines[press.tips]);
    canvas.setAttribute("aria-label", `Picture: ${press.description}`);
    this.fit();
    this.glidesFrom = glides && !reducedMotion.matches && size === this.size ? before : undefined;
    this.paint();
  }

  /** Take the recording whose shape suits the room best, and scale it to fit. */
  fit() {
    const { clientWidth, clientHeight } = element("stage");
    const scales = this.lesson.sizes.map(([w, h]) => Math.min(clientWidth / w, clientHeight / h));
    const areas = this.lesson.sizes.map(([w, h], i) => w * h * scales[i] ** 2);
    this.size = Math.max(areas.indexOf(Math.max(...areas)), 0);
    const [width, height] = this.lesson.sizes[this.size].map((x) => Math.floor(x * scales[this.size]));
    Object.assign(element("frame").style, { width: `${width}px`, height: `${height}px` });
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const picture = this.press.pictures[this.size];
    this.cells = picture ? JSON.parse(this.marks.lines[picture.cells]) : [];
    this.glidesFrom = undefined;
    this.point(undefined);
  }

  paint() {
    cancelAnimationFrame(this.request);
    const frames = this.press.pictures[this.size]?.frames;
    const pen = canvas.getContext("2d");
    this.shown = undefined;
    if (!frames || !pen) return;
    const elapsed = Math.max(performance.now() - this.began, 0) / 1000;
    const playing = elapsed < this.seconds;
    const gliding = elapsed < GLIDE_SECONDS && this.glidesFrom;
    const at = (frames.length - 1) * (playing ? elapsed / this.seconds : 1);
    const near = Math.round(at);
    const far = frames[near + Math.sign(at - near)];
    this.shown = between(this.marks.get(frames[near]), this.marks.get(far), Math.abs(at - near));
    const scale = canvas.width / this.lesson.sizes[this.size][0];
    pen.resetTransform();
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.scale(scale, scale);
    this.marks.draw(pen, gliding ? glide(gliding, this.shown, elapsed / GLIDE_SECONDS) : this.shown);
    canvas.ariaBusy = String(playing || Boolean(gliding));
    if (playing || gliding) this.request = requestAnimationFrame(() => this.paint());
    else if (this.pointed) this.outline(pen, this.pointed);
  }

  /** A cell, and the cells that its value came from. @param {CanvasRenderingContext2D} pen @param {Cell} pointed */
  outline(pen, pointed) {
    const sources = this.tips[pointed[0]][1];
    pen.strokeStyle = getComputedStyle(canvas).color;
    for (const cell of this.cells.filter((each) => each === pointed || sources.includes(each[0]))) {
      pen.lineWidth = Math.min(cell === pointed ? 3.5 : 2, cell[3] / 4, cell[4] / 4);
      pen.strokeRect(cell[1], cell[2], cell[3], cell[4]);
    }
  }

  get cellsWithTips() {
    return this.cells.filter((cell) => cell[0] in this.tips);
  }

  /** @param {Cell | undefined} cell */
  point(cell) {
    const [tip, frame] = [element("tip"), canvas.getBoundingClientRect()];
    this.pointed = cell;
    tip.innerHTML = cell ? this.tips[cell[0]][0] : "";
    if (cell) {
      const [x, y, width, height] = cell.slice(1).map((v) => (Number(v) * frame.width) / this.lesson.sizes[this.size][0]);
      const left = Math.min(frame.left + x + (width - tip.offsetWidth) / 2, innerWidth - tip.offsetWidth - 4);
      const below = frame.top + y + height + 8;
      const fits = below + tip.offsetHeight < element("progress").getBoundingClientRect().top;
      tip.style.left = `${Math.max(left, 4)}px`;
      tip.style.top = `${fits ? below : Math.max(frame.top + y - tip.offsetHeight - 8, 0)}px`;
    }
    this.paint();
  }

  /** A tap also ends the animation, because cells are known only where they come to rest. @param {PointerEvent} event */
  pointAt(event) {
    if (event.type === "pointerup") this.seconds = 0;
    if (performance.now() - this.began < 1000 * this.seconds) return;
    const scale = this.lesson.sizes[this.size][0] / canvas.clientWidth;
    const [x, y] = [event.offsetX * scale, event.offsetY * scale];
    const under = this.cellsWithTips.filter((c) => x >= c[1] && x < c[1] + c[3] && y >= c[2] && y < c[2] + c[4]);
    const cell = nearest(under.reverse(), x, y);
    if (cell !== this.pointed) this.point(cell);
  }

  /** Go to the next cell in reading order, or to the nearest one above or below. @param {number} across @param {number} down */
  movePointer(across, down) {
    const [cells, from] = [this.cellsWithTips, this.pointed];
    this.seconds = 0;
    if (!from) return this.point(cells[0]);
    const beyond = cells.filter((cell) => (cell[2] - from[2]) * down > 1);
    const next = across ? cells[cells.indexOf(from) + across] : nearest(beyond, from[1] + from[3] / 2, from[2] + from[4] / 2);
    this.point(next ?? from);
  }
}

/** @param {Cell[]} cells @param {number} x @param {number} y @returns {Cell | undefined} */
function nearest(cells, x, y) {
  const distance = (/** @type {Cell} */ c) => Math.hypot(c[1] + c[3] / 2 - x, c[2] + c[4] / 2 - y);
  return cells.sort((a, b) => distance(a) - distance(b))[0];
}

/** Which press is on show, and what the student has answered. */
class Player {
  /** @param {Lesson} lesson @param {Stage} stage */
  constructor(lesson, stage) {
    this.presses = lesson.presses;
    this.stage = stage;
    this.index = -1;
    /** @type {Map<Question, number[] | number>} */
    this.given = new Map();
  }

  /** @param {number} index @param {boolean} afresh Whether a step plays however it is reached. */
  go(index, afresh = false) {
    const [press, before] = [this.presses[index], this.presses[this.index]];
    if (!press || press === before) return;
    const onward = index === this.index + 1;
    const focused = document.activeElement;
    this.index = index;
    if (press.question) this.given.delete(press.question);
    const [verdict, tone] = this.verdict();
    element("title").innerHTML = verdict + press.title;
    element("title").className = tone;
    element("narration").innerHTML = press.narration;
    element("formula").innerHTML = press.formula;
    element("slide").className = press.pictures.length ? "" : "text-alone";
    element("place").textContent = `${index + 1} / ${this.presses.length}`;
    element("progress").setAttribute("value", String((index + 1) / this.presses.length));
    element("back").toggleAttribute("disabled", index === 0);
    element("next").toggleAttribute("disabled", index === this.presses.length - 1);
    element("next").textContent = press.question ? "Reveal ›" : "Next ›";
    this.showForm(press.question, this.presses[index - 1]?.question);
    const continues = onward && press.continues;
    this.stage.show(press, onward || afresh, !continues);
    this.showChoices();
    if (element("slide").contains(focused) || !focused?.isConnected) element("next").focus();
    if (location.hash !== `#${index + 1}`) location.replace(`#${index + 1}`);
    scrollTo(0, 0);
  }

  followAddress() {
    const number = Math.floor(Number(location.hash.slice(1))) || 1;
    this.go(Math.min(Math.max(number, 1), this.presses.length) - 1, true);
  }

  /** What to say of the answer to the question that this press reveals, and in which tone. */
  verdict() {
    const question = this.presses[this.index - 1]?.question;
    const given = question && this.given.get(question);
    if (!question || given === undefined || String(given) === "") return ["", ""];
    const { answer, tolerance } = question;
    const right = Array.isArray(answer) ? String(given) === String(answer) : Math.abs(Number(given) - answer) <= tolerance;
    const yours = Array.isArray(given) ? "quite" : String(given).replace("-", "−");
    return right ? ["Right. ", "right"] : [`Not ${yours}. `, "wrong"];
  }

  /**
   * The form keeps its room while the answer is on show, so that the picture stays where it is.
   * @param {Question | undefined} asked @param {Question | undefined} answered
   */
  showForm(asked, answered) {
    const question = asked ?? answered;
    const typed = typeof question?.answer === "number";
    element("answer").hidden = !question;
    element("answer").style.visibility = asked ? "" : "hidden";
    element("how").textContent = question?.how ?? "";
    element("check").hidden = !typed && !question?.several;
    Object.assign(numberField, { hidden: !typed, disabled: !typed, value: "" });
    numberField.setCustomValidity("");
  }

  /** Buttons lie over the cells that can be chosen. After the answer, only wrong choices stay. */
  showChoices() {
    const asked = this.presses[this.index].question;
    const press = this.presses[asked ? this.index : this.index - 1];
    element("choices").replaceChildren();
    if (!press?.question) return;
    const { question, pictures } = press;
    const [width, height] = this.stage.lesson.sizes[this.stage.size];
    /** @type {Cell[]} */
    const cells = JSON.parse(this.stage.marks.lines[pictures[this.stage.size].cells]);
    for (const [id, label] of Object.entries(question.choices)) {
      const [choice, cell] = [Number(id), cells.find(([name]) => name === `choice ${id}`)];
      const chosen = this.chosen(question).includes(choice);
      if (!cell || (!asked && (!chosen || [question.answer].flat().includes(choice)))) continue;
      const button = element("choices").appendChild(document.createElement("button"));
      const shares = [cell[1] / width, cell[2] / height, cell[3] / width, cell[4] / height];
      ["left", "top", "width", "height"].forEach((side, i) => button.style.setProperty(side, `${100 * shares[i]}%`));
      button.ariaLabel = asked ? label : `${label}: your choice, which is wrong`;
      if (asked && question.several) button.ariaPressed = String(chosen);
      button.className = asked ? "" : "wrong";
      button.disabled = !asked;
      button.onclick = () => this.choose(question, choice, button);
    }
  }

  /** @param {Question} question */
  chosen(question) {
    const given = this.given.get(question);
    return Array.isArray(given) ? given : [];
  }

  /** @param {Question} question @param {number} choice @param {HTMLElement} button */
  choose(question, choice, button) {
    const others = this.chosen(question).filter((each) => each !== choice);
    const adds = others.length === this.chosen(question).length;
    this.given.set(question, adds ? [...others, choice].sort((a, b) => a - b) : others);
    button.ariaPressed = String(adds);
    if (!question.several) this.go(this.index + 1);
  }

  /** Go on, with the number that has been typed, if any. */
  next() {
    const question = this.presses[this.index].question;
    const typed = numberField.value.trim().replace("−", "-").replace(",", ".");
    if (question && typed) {
      const valid = /^[+-]?(\d+\.?\d*|\.\d+)$/.test(typed);
      numberField.setCustomValidity(valid ? "" : "Type a number, such as −1.5");
      if (!numberField.reportValidity()) return;
      this.given.set(question, Number(typed));
    }
    this.go(this.index + 1);
  }

  /** A moment that asks is listed by its question's title, as its own could tell the answer. */
  openContents() {
    const firsts = this.presses.filter((press, i) => press.moment !== this.presses[i - 1]?.moment);
    element("moments").replaceChildren();
    for (const press of firsts) {
      const link = document.createElement("a");
      link.href = `#${this.presses.indexOf(press) + 1}`;
      link.innerHTML = press.title || "Untitled";
      link.autofocus = press.moment === this.presses[this.index].moment;
      link.ariaCurrent = String(link.autofocus);
      link.onclick = () => contents.close();
      element("moments").appendChild(document.createElement("li")).append(link);
    }
    this.stage.point(undefined);
    contents.showModal();
  }
}

/** @param {Player} player @param {KeyboardEvent} event */
function onKey(player, event) {
  const { key, target } = event;
  const paging = key === "PageDown" || key === "PageUp";
  if (event.altKey || event.ctrlKey || event.metaKey || contents.open) return;
  if ((target === numberField && !paging) || (target instanceof HTMLButtonElement && key === " ")) return;
  const across = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
  const down = Number(key === "ArrowDown") - Number(key === "ArrowUp");
  if (target === canvas && (across || down)) player.stage.movePointer(across, down);
  else if (across > 0 || key === "PageDown" || key === " ") player.next();
  else if (across < 0 || key === "PageUp") player.go(player.index - 1);
  else if (key === "Home") player.go(0);
  else if (key === "End") player.go(player.presses.length - 1);
  else if (key === "Escape") {
    canvas.blur();
    player.stage.point(undefined);
  } else return;
  event.preventDefault();
}

/** @param {Player} player */
function listen(player) {
  const { stage } = player;
  let swipeStart = NaN;
  element("next").onclick = () => player.next();
  element("back").onclick = () => player.go(player.index - 1);
  element("open-contents").onclick = () => player.openContents();
  element("answer").onsubmit = (event) => {
    event.preventDefault();
    player.next();
  };
  numberField.oninput = () => numberField.setCustomValidity("");
  canvas.onpointermove = (event) => event.pointerType === "mouse" && stage.pointAt(event);
  canvas.onpointerup = (event) => stage.pointAt(event);
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && stage.point(undefined);
  canvas.onmousedown = (event) => event.preventDefault(); // The arrow keys go on turning pages.
  canvas.onfocus = () => stage.movePointer(0, 0);
  canvas.onblur = () => stage.point(undefined);
  element("slide").onpointerdown = (event) => {
    swipeStart = event.pointerType !== "mouse" && event.isPrimary ? event.clientX : NaN;
  };
  element("slide").onpointerup = (event) => {
    if (event.clientX < swipeStart - SWIPE_PIXELS) player.next();
    else if (event.clientX > swipeStart + SWIPE_PIXELS) player.go(player.index - 1);
  };
  addEventListener("keydown", (event) => onKey(player, event));
  addEventListener("hashchange", () => player.followAddress());
  new ResizeObserver(() => {
    const [size, glidesFrom] = [stage.size, stage.glidesFrom];
    stage.fit();
    if (size === stage.size) stage.glidesFrom = glidesFrom;
    else player.showChoices();
  }).observe(element("stage"));
}

async function start() {
  const text = atob(element("data").textContent ?? "");
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const fonts = Promise.allSettled(Array.from(document.fonts, (face) => face.load()));
  const marks = new Marks((await new Response(unpacked).text()).split("\n"));
  /** @type {Lesson} */
  const lesson = JSON.parse(marks.lines[marks.lines.length - 1]);
  const stage = new Stage(lesson, marks);
  const player = new Player(lesson, stage);
  const followScheme = () => marks.usePalette(lesson.palettes[darkScheme.matches ? "dark" : "light"]);
  darkScheme.addEventListener("change", () => {
    followScheme();
    stage.paint();
  });
  followScheme();
  await fonts;
  listen(player);
  player.followAddress();
}

start().catch((error) => {
  element("narration").textContent = `This browser cannot show the lesson. Try a newer one. (${error})`;
});
