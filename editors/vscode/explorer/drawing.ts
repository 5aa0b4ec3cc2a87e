// Draws a picture with Cytoscape in the editor's colours: constraints in the middle, facts beside.
import type cytoscape from "cytoscape";
import type { Picture, PictureNode } from "./picture";
import type { Colours } from "./Sources";

const FONT_PIXELS = 12;
const LINE_PIXELS = 15;
const PADDING = 6;
const GAP = 10;
/** Room for the edges between two columns. */
const EDGE_PIXELS = 24;
/** The nodes of a column share these lines of text, but each may take a few. */
const LINES = { column: 12, least: 4 };

/** Fills the graph, and returns the height that it needs at this width. */
export function draw(
  graph: cytoscape.Core,
  picture: Picture,
  colours: Colours,
  width: number,
): number {
  const font = getComputedStyle(document.body).getPropertyValue("--vscode-editor-font-family");
  const measure = measurer(font);
  const middle = boxes(picture.columns[1], width / 4, measure);
  const middleWidth = Math.max(0, ...middle.map((node) => node.width));
  const sideWidth = (width - middleWidth) / 2 - EDGE_PIXELS - GAP;
  const side = (nodes: PictureNode[]) => boxes(nodes, sideWidth, measure);
  const columns = [side(picture.columns[0]), middle, side(picture.columns[2])];
  const heights = columns.map((column) => column.reduce((sum, node) => sum + node.height + GAP, 0));
  const height = Math.max(...heights) + GAP;

  const nodes = columns.flatMap((column, place) => {
    const spare = (height - GAP - (heights[place] ?? 0)) / column.length;
    const columnWidth = Math.max(...column.map((node) => node.width));
    const slack = Math.min(40, sideWidth - columnWidth);
    const x = width / 2 + (place - 1) * (middleWidth / 2 + EDGE_PIXELS + slack + columnWidth / 2);
    let top = GAP + spare / 2;
    return column.map((node) => {
      const y = top + node.height / 2;
      top += node.height + GAP + spare;
      const data = { ...node, width: columnWidth, stripes: stripes(node.sources, colours) };
      return { data, classes: node.kind, position: { x, y } };
    });
  });
  const left = new Set(picture.columns[0].map(({ id }) => id));
  const edges = picture.edges.map((data) => ({
    data,
    classes: left.has(data.target) ? "left" : "right",
  }));

  graph.batch(() => {
    graph.elements().remove();
    graph.style(styleSheet(font));
    graph.add([...nodes, ...edges]);
  });
  return height;
}

type Measure = (text: string) => number;

function measurer(font: string): Measure {
  const context = document.createElement("canvas").getContext("2d");
  if (context) context.font = `${FONT_PIXELS}px ${font}`;
  return (text) => context?.measureText(text).width ?? text.length * FONT_PIXELS;
}

function boxes(column: PictureNode[], maxWidth: number, measure: Measure) {
  const fits = (text: string) => measure(text) <= maxWidth - 4 * PADDING;
  const maxLines = Math.max(LINES.least, Math.floor(LINES.column / column.length));
  return column.map((node) => {
    const lines = [...wrap(node.text, fits, maxLines), ...wrap(node.note, fits, 2)];
    return {
      ...node,
      label: lines.join("\n"),
      width: Math.max(...lines.map(measure)) + 4 * PADDING,
      height: lines.length * LINE_PIXELS + 2 * PADDING,
    };
  });
}

/** Breaks between arguments or words where it can, and ends in "…" what does not fit. */
function wrap(text: string, fits: (text: string) => boolean, maxLines: number): string[] {
  const lines: string[] = [];
  let rest = Array.from(text.replace(/\s+/g, " "));
  while (rest.length > 0 && lines.length < maxLines) {
    let end = 1;
    while (end < rest.length && fits(rest.slice(0, end + 1).join(""))) end++;
    const last = lines.length === maxLines - 1;
    if (end < rest.length && !last) {
      const after = (letters: string) =>
        rest.slice(0, end).findLastIndex((letter) => letters.includes(letter)) + 1;
      end = after(",({") || after(" ") || end;
    }
    const cut = last && end < rest.length;
    lines.push(
      cut
        ? `${rest
            .slice(0, end - 1)
            .join("")
            .trim()}…`
        : rest.slice(0, end).join("").trim(),
    );
    rest = rest.slice(end);
  }
  return lines;
}

/** A canvas knows no CSS variables, so the browser works each colour out first. */
function resolved(colour: string): string {
  const probe = document.body.appendChild(document.createElement("span"));
  probe.style.color = colour;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color.replaceAll(" ", "");
}

function stripes(sources: string[], colours: Colours): string[] {
  const own = sources.slice(0, 6).flatMap((name) => colours.get(name) ?? []);
  return (own.length > 0 ? own : ["silver"]).map(resolved).flatMap((colour) => [colour, colour]);
}

function styleSheet(font: string): cytoscape.StylesheetJson {
  const theme = (name: string) => resolved(`var(--vscode-${name})`);
  const stripesOf = (node: cytoscape.NodeSingular) => node.data("stripes") as string[];
  const rules: Record<string, object> = {
    node: {
      label: "data(label)",
      width: "data(width)",
      height: "data(height)",
      shape: "round-rectangle",
      color: theme("editor-foreground"),
      "font-family": font,
      "font-size": FONT_PIXELS,
      "line-height": LINE_PIXELS / FONT_PIXELS,
      "text-wrap": "wrap",
      "text-valign": "center",
      "border-width": 1,
      "border-color": theme("descriptionForeground"),
      "overlay-opacity": 0,
    },
    ".kept, .retracted": {
      "background-fill": "linear-gradient",
      "background-gradient-direction": "to-right",
      "background-gradient-stop-colors": stripesOf,
      "background-gradient-stop-positions": (node: cytoscape.NodeSingular) =>
        stripesOf(node).map((_, stop, all) => (Math.ceil(stop / 2) * 200) / all.length),
      "background-opacity": 0.25,
    },
    ".retracted": {
      "border-style": "dashed",
      "border-width": 2,
      "border-color": theme("alp-retractedForeground"),
    },
    ".inserted": {
      "border-style": "double",
      "border-width": 4,
      "border-color": theme("alp-insertedForeground"),
      "background-opacity": 0,
    },
    ".constraint": { shape: "cut-rectangle", "background-color": theme("editorWidget-background") },
    ".focused": { "outline-width": 2, "outline-offset": 3, "outline-color": theme("focusBorder") },
    edge: {
      width: 1.2,
      "line-color": theme("descriptionForeground"),
      "curve-style": "straight",
      events: "no",
    },
    ".left": { "source-endpoint": "-50% 0", "target-endpoint": "50% 0" },
    ".right": { "source-endpoint": "50% 0", "target-endpoint": "-50% 0" },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}
