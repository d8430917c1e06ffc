import { Option, type Command } from 'commander';
import { TESTER, TESTER_SUMMARY } from '../lab/check/tester.js';
import { statechartsOf } from '../lab/export/statechart.js';
import { InputError } from '../lab/input-error.js';
import { describeBundled, loadWorld, worldNames } from '../lab/scenario/load.js';
import { settingsOf } from '../lab/scenario/settings.js';
import { run as span, type Line } from '../ui/line.js';
import { drawTable } from '../ui/panels/table.js';
import { examples, option } from './options.js';
import { print, printJson, text, write } from './output.js';

interface Named {
  readonly name: string;
  readonly summary: string;
}

interface Described extends Named {
  readonly transport: string;
  readonly port: number;
  readonly bots: readonly Named[];
  readonly scenarios: readonly Named[];
  readonly settings: readonly (Named & { default?: unknown; choices?: unknown[] })[];
  readonly flags: readonly Named[];
}

export function define(program: Command): void {
  program
    .command('list')
    .description("show the worlds, or one world's bots, scenarios and settings")
    .argument('[world]', 'the world to describe')
    .addOption(
      new Option('--statecharts', "print the world's state machines as Mermaid diagrams").conflicts(
        'json',
      ),
    )
    .addOption(option.json())
    .addHelpText('after', examples('list', 'list psi'))
    .action(
      async (
        name: string | undefined,
        { json, statecharts }: { json?: boolean; statecharts?: boolean },
      ) => {
        if (statecharts) return write(statechartsOf(await loadWorld(name ?? missingWorld())));
        const worlds = await describeWorlds(name === undefined ? worldNames() : [name]);
        if (json) printJson({ worlds });
        else print(name === undefined ? overview(worlds) : worlds.flatMap(details));
      },
    );
}

function missingWorld(): never {
  throw new InputError('--statecharts needs a world, as in `botworlds list psi --statecharts`');
}

async function describeWorlds(names: readonly string[]): Promise<Described[]> {
  const scenarios = describeBundled();
  return (await Promise.all(names.map(loadWorld))).map(({ world, bots }) => ({
    name: world.name,
    summary: world.summary,
    transport: world.transport,
    port: world.port,
    bots: [
      ...Object.entries(bots).map(([name, { summary }]) => ({ name, summary })),
      ...(world.checks ? [{ name: TESTER, summary: TESTER_SUMMARY }] : []),
    ],
    scenarios: scenarios
      .filter((each) => each.world === world.name)
      .map(({ name, summary }) => ({ name, summary })),
    settings: settingsOf(world).map(([name, schema]) => ({
      name,
      summary: schema.description ?? '',
      default: schema.default,
      choices: schema.enum,
    })),
    flags: Object.entries(world.serveFlags?.flags ?? {}).map(([name, summary]) => ({
      name,
      summary,
    })),
  }));
}

function table(columns: string[], rows: string[][]): Line[] {
  if (rows.length === 0) return [];
  return [
    [],
    ...drawTable({ kind: 'table', columns, rows }, { width: Infinity, height: Infinity }).map(
      (line) => [span('  '), ...line],
    ),
  ];
}

function overview(worlds: readonly Described[]): Line[] {
  const rows = worlds.map(({ name, transport, port, summary }) => [
    name,
    `${transport} ${port}`,
    summary,
  ]);
  return [
    ...table(['world', 'port', ''], rows).slice(1),
    [],
    text('Try: botworlds list <world>, botworlds sim <world>', 'dim'),
  ];
}

function details({
  name,
  summary,
  transport,
  port,
  bots,
  scenarios,
  settings,
  flags,
}: Described): Line[] {
  const pairs = (items: readonly Named[]): string[][] =>
    items.map((item) => [item.name, item.summary]);
  const settingRows = settings.map((setting) => [
    setting.name,
    typeof setting.default === 'string' ? setting.default : (JSON.stringify(setting.default) ?? ''),
    setting.summary + (setting.choices ? ` (${setting.choices.join(', ')})` : ''),
  ]);
  return [
    text(`${name}: ${summary} (${transport} ${port})`, 'accent'),
    ...table(['scenario', ''], pairs(scenarios)),
    ...table(['bot', ''], pairs(bots)),
    ...table(['setting', 'default', ''], settingRows),
    ...table(['serve flag', ''], pairs(flags)),
  ];
}
