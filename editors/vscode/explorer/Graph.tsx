// The conflict graph, with its mouse and keyboard handling.
import cytoscape from "cytoscape";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Conflict } from "../src/protocol";
import { draw } from "./drawing";
import { reveal } from "./host";
import { type PictureNode, pictureOf } from "./picture";
import type { Colours } from "./Sources";

const steps: Partial<Record<string, number>> = {
  ArrowDown: 1,
  ArrowRight: 1,
  ArrowUp: -1,
  ArrowLeft: -1,
};

interface Props {
  conflict: Conflict;
  /** The fact to draw around when the conflict is too large to draw whole. */
  centre: number;
  colours: Colours;
  onFact: (fact: number) => void;
}

export function Graph({ conflict, centre, colours, onFact }: Props) {
  const picture = useMemo(() => pictureOf(conflict, centre), [conflict, centre]);
  const box = useRef<HTMLDivElement>(null);
  const graph = useRef<cytoscape.Core>();
  const [focus, setFocus] = useState<number>();
  const nodes = [picture.columns[0], picture.columns[2], picture.columns[1]].flat();
  const focused = focus === undefined ? undefined : nodes[focus];
  const visit = (node?: PictureNode) =>
    node?.fact === undefined ? reveal(node?.location) : onFact(node.fact);

  useLayoutEffect(() => {
    if (box.current) graph.current = create(box.current);
    return () => graph.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const [element, core] = [box.current, graph.current];
    if (!element || !core) return;
    const redraw = () => {
      element.style.height = `${draw(core, picture, colours, element.clientWidth)}px`;
      core.resize();
      if (focused) core.getElementById(focused.id).addClass("focused");
    };
    redraw();
    core.off("tap", "node").on("tap", "node", (event) => visit(nodeOf(event)));
    // VS Code changes the theme by rewriting the root element's style.
    const themes = new MutationObserver(redraw);
    themes.observe(document.documentElement, { attributeFilter: ["style"] });
    window.addEventListener("resize", redraw);
    return () => {
      themes.disconnect();
      window.removeEventListener("resize", redraw);
    };
  }, [picture, colours, focused]);

  function onKeyDown(event: KeyboardEvent): void {
    const step = steps[event.key];
    if (event.key === "Enter") visit(focused);
    if (step === undefined) return;
    event.preventDefault();
    setFocus(focus === undefined ? 0 : (focus + step + nodes.length) % nodes.length);
  }

  return (
    <figure>
      <div
        ref={box}
        class="graph"
        role="application"
        aria-label="Conflict graph. The arrow keys move between nodes, and Enter goes to one in its file."
        tabIndex={0}
        onKeyDown={onKeyDown}
        onBlur={() => setFocus(undefined)}
      />
      <figcaption aria-live="polite">{focused ? describe(focused) : picture.caption}</figcaption>
    </figure>
  );
}

function nodeOf(event: cytoscape.EventObject): PictureNode {
  return (event.target as cytoscape.NodeSingular).data() as PictureNode;
}

function describe({ kind, text, sources }: PictureNode): string {
  return `${kind}: ${text}${sources.length > 0 ? `, from ${sources.join(", ")}` : ""}`;
}

function create(container: HTMLElement): cytoscape.Core {
  // The drawing always fits, so the wheel is left to scroll the page.
  const graph = cytoscape({
    container,
    // Labels are drawn from cached images, which blur at a ratio of 1.
    pixelRatio: Math.max(2, window.devicePixelRatio),
    userZoomingEnabled: false,
    userPanningEnabled: false,
    boxSelectionEnabled: false,
    autounselectify: true,
    autoungrabify: true,
  });

  // Cytoscape remembers where its canvas is, but what stands above it changes height.
  container.addEventListener("mouseenter", () => graph.resize());

  graph.on("mouseover", "node", (event) => {
    container.title = describe(nodeOf(event));
    container.classList.toggle("pointing", Boolean(nodeOf(event).location));
  });
  graph.on("mouseout", "node", () => {
    container.title = "";
    container.classList.remove("pointing");
  });
  return graph;
}
