import { ThetisError } from '@thetis/errors';
import { STRING } from '@thetis/types';
import { callback } from '../../callback';
import { castTo } from '../../conversion/cast-to';
import { childrenOf, type Json, jsonArray, jsonObject, writeJson } from '../../conversion/document/json';
import { readJson } from '../../conversion/document/read-json';
import { orJsonNull } from '../../conversion/document/to-json';
import { type FunctionDefinition, scalar } from '../../definition';
import { markers } from '../../sql/fragments';
import { asJson } from './construction';
import { Effort } from './effort';
import { checkPath, pathsFrom } from './lookup';
import { follow, parsePath, type Step, stepsOf } from './path';

/** Puts `replacement` in the place of a child. Without one, the child goes. */
function withChild(parent: Json, child: Json, replacement?: Json): Json {
  const changed = (each: Json): Json[] => (each !== child ? [each] : replacement ? [replacement] : []);
  if (parent.kind !== 'object') return jsonArray(childrenOf(parent).flatMap(changed));
  return jsonObject(parent.entries.flatMap(([key, value]) => changed(value).map((each) => [key, each] as const)));
}

/** Changes the value that the steps lead to, if there is one. */
function update(json: Json, [step, ...rest]: readonly Step[], change: (found: Json) => Json): Json {
  if (!step) return change(json);
  const child = follow(json, step);
  if (!child) return json;
  const changed = update(child, rest, change);
  return child === json ? changed : withChild(json, child, changed);
}

/** An index past the end appends, and makes an array of what is none. */
function withAdded(parent: Json, step: Step, value: Json): Json {
  if (step.kind === 'index') return jsonArray([...(parent.kind === 'array' ? parent.items : [parent]), value]);
  return parent.kind === 'object' ? jsonObject([...parent.entries, [step.key, value]]) : parent;
}

/** Each change may copy every value once, and a value takes two characters at least. */
const rebuildingCost = (held: string, changes: number): number => (held.length / 2) * changes;

interface Powers {
  readonly adds: boolean;
  readonly replaces: boolean;
}

function put(json: Json, steps: readonly Step[], value: Json, { adds, replaces }: Powers): Json {
  const last = steps.at(-1);
  if (!last) return replaces ? value : json;
  return update(json, steps.slice(0, -1), (parent) => {
    if (follow(parent, last)) return replaces ? update(parent, [last], () => value) : parent;
    return adds ? withAdded(parent, last, value) : parent;
  });
}

function putting(verb: string, summary: string, powers: Powers): FunctionDefinition {
  const run = callback(`json_${verb}`, ['text', 'text[]'], 'text', (held, pairs) => {
    let json = readJson(held);
    new Effort().spend(rebuildingCost(held, pairs.length / 2));
    for (let at = 0; at < pairs.length; at += 2) {
      const [path, value] = [pairs[at], pairs[at + 1]];
      if (typeof path !== 'string' || typeof value !== 'string') return null;
      json = put(json, stepsOf(parsePath(path)), readJson(value), powers);
    }
    return writeJson(json);
  });
  return scalar(
    `json_${verb}|jsonb_${verb}(json, text, any...) -> json`,
    summary,
    ({ args }) => {
      const [, ...pairs] = markers(args);
      return run('$0', `[${pairs.map((sql, at) => (at % 2 === 0 ? sql : orJsonNull(sql))).join(', ')}]`);
    },
    {
      bind(args, binding) {
        if (args.length % 2 === 0) {
          throw new ThetisError('invalid-argument', `Function ${binding.name} takes a value after each path`);
        }
        args.filter((_, at) => at % 2 === 1).forEach(checkPath);
        return binding.self(args.map((arg, at) => (at % 2 === 1 ? castTo(arg, STRING) : asJson(arg, binding))));
      },
    },
  );
}

const remove = callback('json_remove', ['text', 'text[]'], 'text', (held, paths) => {
  let json = readJson(held);
  new Effort().spend(rebuildingCost(held, paths.length));
  for (const path of paths) {
    if (path === null) return null;
    const steps = stepsOf(parsePath(path));
    const last = steps.pop();
    if (!last) throw new ThetisError('invalid-argument', `Function json_remove cannot remove the whole document, '$'`);
    json = update(json, steps, (parent) => {
      const child = follow(parent, last);
      return child && child !== parent ? withChild(parent, child) : parent;
    });
  }
  return writeJson(json);
});

export const JSON_MODIFICATION = [
  putting('set', 'Puts each value at the path before it, if the parent of that place exists', {
    adds: true,
    replaces: true,
  }),
  putting('insert', 'As `json_set`, but only where there is no value yet', { adds: true, replaces: false }),
  putting('replace', 'As `json_set`, but only where there is a value', { adds: false, replaces: true }),
  scalar(
    'json_remove|jsonb_remove(json, text...) -> json',
    'Removes the value at each path, one after the other',
    ({ args }) => remove('$0', `[${markers(args).slice(1).join(', ')}]`),
    pathsFrom(1),
  ),
];
