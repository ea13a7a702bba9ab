// Files and how to read them, and what the last reading found in them.
import { Refusal, call } from "../api.js";

export const emptySource = () => ({ files: [], study: null, options: {}, corrections: new Map(), tables: [], needs: [] });

export const copyOf = (source) => ({ ...source, files: [...source.files], options: { ...source.options }, corrections: new Map(source.corrections) });

export const sourceOfJob = (name, request) => ({ ...emptySource(), files: [new File([JSON.stringify(request)], name || "Unnamed job")] });

export const columnsOf = (source) => [...source.corrections].map(([header, meaning]) => `${header}:${meaning}`);

// A browser refuses to read a file that has changed since it was chosen.
export async function checkUnchanged({ files, study }) {
  for (const file of [...files, study].filter(Boolean)) {
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Error(`${file.name} has changed on disk since it was read. Choose it again.`);
    });
  }
}

// Posts the files to `path`, and gives the reply with its ETag as `tag`. Notes the `tables` and `needs` in the source.
export async function sendSource(path, source, { query = {}, ...options } = {}) {
  [source.tables, source.needs] = [[], []];
  await checkUnchanged(source);
  const body = new FormData();
  for (const file of source.files) body.append("file", file);
  if (source.study) body.append("observations", source.study);
  const given = new URLSearchParams([...Object.entries({ ...source.options, ...query }), ...columnsOf(source).map((one) => ["column", one])]);
  try {
    const reply = await call(`${path}?${given}`, { method: "POST", body, ...options });
    const read = await reply.json();
    source.tables = read.tables;
    return { ...read, tag: reply.headers.get("ETag") };
  } catch (error) {
    if (error instanceof Refusal) [source.tables, source.needs] = [error.body.tables ?? [], error.problems.flatMap((one) => one.needs ?? [])];
    throw error;
  }
}
