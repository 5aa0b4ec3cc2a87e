// The sources: each one's colour, and how many of its facts the chosen repair retracts.
import type { Summary } from "../src/protocol";
import { figure } from "./words";

/** A CSS colour for each source's name. */
export type Colours = ReadonlyMap<string, string>;

/** Not red or green, which mean retracted and inserted. */
const themeColours = ["blue", "yellow", "purple"].map((name) => `var(--vscode-charts-${name})`);

export function sourceColours(names: string[]): Colours {
  // Steps of the golden angle keep any number of hues far apart.
  const further = (index: number) => `hsl(${(index * 137.5 + 130) % 360} 55% 52%)`;
  return new Map(names.map((name, index) => [name, themeColours[index] ?? further(index)]));
}

export function SourceName({ name, colours }: { name: string; colours: Colours }) {
  return (
    <span class="source">
      <span class="swatch" style={{ background: colours.get(name) }} />
      {name}
    </span>
  );
}

export function Sources({ summary, colours }: { summary: Summary; colours: Colours }) {
  if (summary.sources.length === 0) return null;
  return (
    <div class="sources" tabIndex={0} role="region" aria-label="Retractions by source">
      <table>
        <tbody>
          {summary.sources.map(({ name, facts, retracted }) => (
            <tr key={name}>
              <th scope="row">
                <SourceName name={name} colours={colours} />
              </th>
              <td class="share">
                <progress value={retracted} max={Math.max(facts, 1)} aria-hidden="true" />
              </td>
              <td>
                {figure(retracted)} of {figure(facts)} retracted
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
