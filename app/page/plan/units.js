// A sequence's units, each with its names and features.

const featuresBy = (owners, key) => new Map(owners.map((one) => [one[key], Object.entries(one.features ?? {})]));

export function unitsOf(result, instance) {
  const [models, orders] = [featuresBy(instance.models, "name"), featuresBy(instance.orders ?? [], "id")];
  const hasOwn = [...models.values(), ...orders.values()].some((features) => features.some(([name]) => name === "model"));
  return result.sequence.map((model, at) => {
    const order = result.orders?.[at] ?? null;
    const features = new Map([...(hasOwn ? [] : [["model", model]]), ...models.get(model), ...orders.get(order) ?? []]);
    // Where a pass is repeated, a position may have another order in each.
    return { name: result.repeats > 1 && !orders.has(order) ? model : order ?? model, model, order, features };
  });
}

export const valueOf = (unit, feature) => unit.features.get(feature) ?? false;

export const shownValue = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value));
