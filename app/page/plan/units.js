// A sequence's units, each with its names and features.

export const A_GAP = { name: null, model: null, order: null, features: new Map() };

const featuresBy = (owners, key) => new Map(owners.map((one) => [one[key], Object.entries(one.features ?? {})]));

export function unitsOf(result, instance) {
  const [models, orders] = [featuresBy(instance.models, "name"), featuresBy(instance.orders ?? [], "id")];
  const given = new Set([...models.values(), ...orders.values()].flatMap((features) => features.map(([name]) => name)));
  return result.sequence.map((model, at) => {
    if (model === null) return A_GAP;
    const order = result.orders?.[at] ?? null;
    const builtIn = [["model", model], ["order", order]].filter(([name, value]) => value !== null && !given.has(name));
    const features = new Map([...builtIn, ...models.get(model), ...orders.get(order) ?? []]);
    // Where a pass is repeated, a position may have another order in each.
    return { name: result.repeats > 1 && !orders.has(order) ? model : order ?? model, model, order, features };
  });
}

// The frozen units may be given without the gaps that they need.
export function frozenPositions(frozen, plan) {
  const named = frozen.filter((name) => name !== null).length;
  const places = plan.flatMap((unit, at) => (unit.model ? [at] : []));
  const trailing = frozen.length - 1 - frozen.findLastIndex((name) => name !== null);
  return Math.max(frozen.length, (places[named - 1] ?? -1) + 1 + trailing);
}

export const valueOf = (unit, feature) => unit.features.get(feature) ?? false;
