// The list of conflicts and its filters. Only the rows in view are fetched and drawn.
import { useEffect, useRef, useState } from "preact/hooks";
import type { Filter, ListedConflict, State, Summary } from "../src/protocol";
import { call, reveal, useAnswer } from "./host";
import { counted, figure } from "./words";

const ROW_PIXELS = 40;
/** Three pages are held: the one in view and its neighbours. */
const PAGE_ROWS = 40;
const steps: Partial<Record<string, number>> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

interface Props {
  state: State;
  summary: Summary;
  selected: number;
  onSelect: (conflict: number) => void;
}

export function ConflictList({ state, summary, selected, onSelect }: Props) {
  const [filter, setFilter] = useState<Filter>({});
  const [offset, setOffset] = useState(0);
  const box = useRef<HTMLDivElement>(null);
  const list = useAnswer(state, "conflicts", { ...filter, offset, limit: 3 * PAGE_ROWS });
  const rows = list.answer?.conflicts ?? [];
  const total = list.answer?.total ?? 0;
  const first = list.asked?.offset ?? 0;
  const filtered = filter.constraint !== undefined || filter.source !== undefined;

  const inPage = rows.findIndex((row) => row.conflict === selected);
  const place = filtered ? (inPage < 0 ? undefined : first + inPage) : selected;
  useEffect(() => {
    if (box.current && place !== undefined) keepInView(box.current, place);
  }, [selected, total]);

  async function selectAt(wanted: number, within: Filter): Promise<void> {
    const [row] = (await call(state.root, "conflicts", { ...within, offset: wanted, limit: 1 }))
      .conflicts;
    if (!row) return;
    if (box.current) keepInView(box.current, wanted);
    onSelect(row.conflict);
  }

  function refilter(next: Filter): void {
    setFilter(next);
    void selectAt(0, next);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = steps[event.key];
    if (event.key === "Enter") reveal(rows[inPage]?.location);
    if (step === undefined) return;
    event.preventDefault();
    void selectAt(Math.max(0, Math.min(total - 1, (place ?? first) + step)), filter);
  }

  return (
    <section class="conflicts" aria-label="Conflicts">
      <div class="bar">
        <h2>
          {filtered && `${figure(total)} of `}
          {counted(state.conflicts, "conflict")}
        </h2>
        <Choice
          label="constraint"
          items={summary.constraints.map((item) => ({ ...item, value: item.id }))}
          value={filter.constraint}
          onChoose={(constraint) => refilter({ ...filter, constraint })}
        />
        <Choice
          label="source"
          items={summary.sources.map((item) => ({ ...item, value: item.name }))}
          value={filter.source}
          onChoose={(source) => refilter({ ...filter, source })}
        />
      </div>
      <div
        ref={box}
        class="list"
        role="listbox"
        aria-label="Conflicts"
        aria-activedescendant={inPage < 0 ? undefined : `conflict-${selected}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) => {
          const page = Math.floor(currentTarget.scrollTop / ROW_PIXELS / PAGE_ROWS);
          setOffset(Math.max(0, page - 1) * PAGE_ROWS);
        }}
      >
        <div
          role="presentation"
          style={{ height: total * ROW_PIXELS, paddingTop: first * ROW_PIXELS }}
        >
          {rows.map((row, index) => (
            <div
              key={row.conflict}
              id={`conflict-${row.conflict}`}
              role="option"
              aria-selected={row.conflict === selected}
              aria-posinset={first + index + 1}
              aria-setsize={total}
              style={{ height: ROW_PIXELS }}
              onClick={() => {
                onSelect(row.conflict);
                reveal(row.location);
              }}
            >
              <Row row={row} />
            </div>
          ))}
        </div>
        {list.answer?.total === 0 && <p class="empty">No conflict passes these filters.</p>}
      </div>
    </section>
  );
}

function Row({ row }: { row: ListedConflict }) {
  const option = row.options > 1 ? `option ${row.chosen + 1} of ${row.options}: ` : "";
  return (
    <>
      <span class="number">{figure(row.conflict + 1)}</span>
      <code title={row.title}>{row.title}</code>
      <small>
        {option}
        {row.repair ?? "not solved"} · {row.constraints.join(", ")}
      </small>
    </>
  );
}

function Choice<T>(props: {
  label: string;
  items: { value: T; name: string; conflicts: number }[];
  value: T | undefined;
  onChoose: (value: T | undefined) => void;
}) {
  const items = props.items.filter(
    ({ conflicts, value }) => conflicts > 0 || value === props.value,
  );
  if (items.length === 0 && props.value === undefined) return null;
  return (
    <select
      aria-label={`Filter by ${props.label}`}
      value={items.findIndex(({ value }) => value === props.value)}
      onChange={(event) => props.onChoose(items[Number(event.currentTarget.value)]?.value)}
    >
      <option value={-1}>Any {props.label}</option>
      {items.map(({ name, conflicts }, index) => (
        <option key={index} value={index}>
          {name} ({figure(conflicts)})
        </option>
      ))}
    </select>
  );
}

function keepInView(box: HTMLElement, row: number): void {
  const top = row * ROW_PIXELS;
  box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + ROW_PIXELS - box.clientHeight));
}
