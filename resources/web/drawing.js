// Draws the marks that the painter recorded, and the pictures between two recorded ones.
"use strict";

/**
 * `display_list.py` writes these. Colours are places in the palette.
 * @typedef {object} Mark
 * @property {"group" | "fills" | "frames" | "paths" | "image" | "texts"} kind
 * @property {number[]} points Boxes or points in a row; for a group, its transform and opacity.
 * @property {number[]} colours
 * @property {string} key Marks of two pictures with the same key may be one thing that moves.
 * @property {Mark[]} [marks]
 * @property {string} [panel]
 * @property {number[]} [rect]
 * @property {boolean} [clipped]
 * @property {number} [radius]
 * @property {number} [width]
 * @property {number[]} [dashes]
 * @property {number[]} [lengths] How many points each path has.
 * @property {number} [columns]
 * @property {string[]} [texts]
 * @property {string[]} [fonts]
 * @property {boolean} [centred]
 * @property {number[]} [turned] The point about which a text is turned left.
 */

/** The lines of the page's data, which are parsed only when they are needed. */
class Marks {
  /** @param {string[]} lines */
  constructor(lines) {
    this.lines = lines;
    /** @type {Map<number, Mark>} */
    this.parsed = new Map();
    /** @type {string[]} */
    this.palette = [];
    /** @type {WeakMap<number[], HTMLCanvasElement>} */
    this.images = new WeakMap();
  }

  /** @param {string[]} palette */
  usePalette(palette) {
    this.palette = palette;
    this.images = new WeakMap();
  }

  /** @param {number} line @returns {Mark} */
  get(line) {
    const known = this.parsed.get(line);
    if (known) return known;
    const stored = JSON.parse(this.lines[line]);
    const marks = stored.marks?.map((/** @type {number} */ inner) => this.get(inner));
    const key = marks ? `(${stored.panel ?? marks[0]?.key})` : stored.kind + stored.points.length;
    const mark = { colours: [], ...stored, marks, key };
    this.parsed.set(line, mark);
    return mark;
  }

  /** @param {CanvasRenderingContext2D} pen @param {Mark} mark */
  draw(pen, mark) {
    const { points, colours } = mark;
    pen.save();
    pen.fillStyle = pen.strokeStyle = this.palette[colours[0]];
    pen.lineWidth = mark.width ?? 1;
    pen.setLineDash(mark.dashes ?? []);
    pen.lineCap = "square";
    if (mark.kind === "group") {
      pen.transform(points[0], 0, 0, points[1], points[2], points[3]);
      pen.globalAlpha *= points[4];
      if (mark.clipped && mark.rect) pen.clip(box(mark.rect, 0, 0));
      if (points[4] > 0) mark.marks?.forEach((inner) => this.draw(pen, inner));
    } else if (mark.kind === "fills") {
      colours.forEach((colour, i) => {
        pen.fillStyle = this.palette[colour];
        pen.fill(box(points, i, mark.radius ?? 0));
      });
    } else if (mark.kind === "frames") {
      for (let i = 0; 4 * i < points.length; i++) pen.stroke(box(points, i, 0));
    } else if (mark.kind === "paths") {
      const path = polylines(points, mark.lengths ?? []);
      pen.lineJoin = "round";
      pen.fillStyle = this.palette[colours[1]];
      pen.fill(path);
      if (mark.width) pen.stroke(path);
    } else if (mark.kind === "image") {
      pen.imageSmoothingEnabled = false;
      pen.drawImage(this.image(colours, mark.columns ?? 1), points[0], points[1], points[2], points[3]);
    } else {
      drawTexts(pen, mark);
    }
    pen.restore();
  }

  /** One pixel for each colour. @param {number[]} colours @param {number} columns */
  image(colours, columns) {
    const known = this.images.get(colours);
    if (known) return known;
    const image = document.createElement("canvas");
    const pixels = new ImageData(columns, colours.length / columns);
    const words = new DataView(pixels.data.buffer);
    colours.forEach((colour, i) => words.setUint32(4 * i, parseInt(this.palette[colour].slice(1), 16)));
    [image.width, image.height] = [pixels.width, pixels.height];
    image.getContext("2d")?.putImageData(pixels, 0, 0);
    this.images.set(colours, image);
    return image;
  }
}

/** @param {number[]} boxes @param {number} i @param {number} radius */
function box(boxes, i, radius) {
  const path = new Path2D();
  path.roundRect(boxes[4 * i], boxes[4 * i + 1], boxes[4 * i + 2], boxes[4 * i + 3], radius);
  return path;
}

/** @param {number[]} points @param {number[]} lengths */
function polylines(points, lengths) {
  const path = new Path2D();
  let at = 0;
  for (const length of lengths) {
    path.moveTo(points[at++], points[at++]);
    for (let i = 1; i < length; i++) path.lineTo(points[at++], points[at++]);
  }
  return path;
}

/** @param {CanvasRenderingContext2D} pen @param {Mark} mark */
function drawTexts(pen, { points, texts = [], fonts = [], centred, turned }) {
  if (turned) pen.transform(0, -1, 1, 0, turned[0] - turned[1], turned[0] + turned[1]);
  pen.textAlign = centred ? "center" : "left";
  texts.forEach((text, i) => {
    if (i < fonts.length) pen.font = `${fonts[i]} Lesson, Verdana, sans-serif`;
    pen.fillText(text, points[2 * i], points[2 * i + 1]);
  });
}

/** @param {number[]} start @param {number[]} end @param {number} share */
function mixed(start, end, share) {
  return start.map((x, i) => x + (end[i] - x) * share);
}

/**
 * A mark of the nearer keyframe, moved by a share of the way to its like in the other one.
 * @param {Mark} near @param {Mark | undefined} far @param {number} share
 * @param {boolean} carried Whether the mark before it has moved. Digits go with their cells.
 * @returns {Mark}
 */
function between(near, far, share, carried = false) {
  if (far === near || far?.key !== near.key) return near;
  const points = mixed(near.points, far.points, share);
  if (near.marks && far.marks) return { ...near, points, marks: allBetween(near.marks, far.marks, share) };
  // Cells that differ in look and lie far apart are other cells, which have set off in their turn.
  const alike = String([near.colours, near.texts]) === String([far.colours, far.texts]);
  const close = near.points.every((x, i) => Math.abs(x - far.points[i]) < 40);
  return alike || close || (carried && near.centred) ? { ...near, points } : near;
}

/**
 * Marks come and go in the middle of a list, so the two lists are lined up from both ends.
 * @param {Mark[]} near @param {Mark[]} far @param {number} share
 */
function allBetween(near, far, share) {
  const differing = near.findIndex((mark, i) => mark.key !== far[i]?.key);
  let carried = false;
  return near.map((mark, i) => {
    const like = far[differing < 0 || i < differing ? i : i + far.length - near.length];
    const moved = between(mark, like, share, carried);
    carried = moved !== mark;
    return moved;
  });
}

/** @param {Mark[]} marks @param {number} opacity @param {number[]} transform @returns {Mark} */
function grouped(marks, opacity, transform = [1, 1, 0, 0]) {
  return { kind: "group", key: "", colours: [], marks, points: [...transform, opacity] };
}

/** @param {Mark} mark @returns {Mark[]} */
function panelsOf(mark) {
  if (mark.panel) return [mark];
  return mark.marks && mark.points[4] > 0.5 ? mark.marks.flatMap(panelsOf) : [];
}

/** @param {number} t @param {number} start @param {number} end */
function ease(t, start, end) {
  const x = Math.min(Math.max((t - start) / (end - start), 0), 1);
  return x * x * (3 - 2 * x);
}

/**
 * Part of the way between two pictures. A panel that is in both travels, and the rest fades.
 * @param {Mark} before @param {Mark} after @param {number} share
 */
function glide(before, after, share) {
  const starts = panelsOf(before);
  const pairs = panelsOf(after).flatMap((end) =>
    starts.filter((start) => start.panel === end.panel).slice(0, 1).map((start) => [start, end]),
  );
  const arrived = ease(share, 0.38, 0.62);
  const travelling = pairs.flatMap(([start, end]) => {
    const [x, y, width, height] = mixed(start.rect ?? [], end.rect ?? [], ease(share, 0, 1));
    return [start, end].map((panel) => {
      const [left, top, ownWidth, ownHeight] = panel.rect ?? [];
      const [across, down] = [width / ownWidth, height / ownHeight];
      const opacity = Math.min(2 * (panel === end ? arrived : 1 - arrived), 1);
      return grouped([panel], opacity, [across, down, x - across * left, y - down * top]);
    });
  });
  const [leaving, arriving] = [before, after].map((picture) => without(picture, pairs.flat()));
  return grouped(
    [grouped([leaving], 1 - ease(share, 0, 0.55)), ...travelling, grouped([arriving], ease(share, 0.25, 0.9))],
    1,
  );
}

/** @param {Mark} mark @param {Mark[]} panels @returns {Mark} */
function without(mark, panels) {
  const kept = mark.marks?.filter((inner) => !panels.includes(inner));
  return { ...mark, marks: kept?.map((inner) => without(inner, panels)) };
}
