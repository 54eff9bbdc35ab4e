// A worker's script, for any module made by `export_worker!` in src/web/worker.rs. It gives its jobs turns of a few
// milliseconds, and hears the page between turns.

/**
 * @typedef {object} Entry
 * @property {number} id
 * @property {string} name
 * @property {object} request
 * @property {number} interval Milliseconds between reports of progress.
 * @property {number} allowance Milliseconds of work after which the job pauses.
 * @property {number} worked Milliseconds of its own turns.
 * @property {number} lasted And of those that it waited for, which tell how long the rest will take.
 * @property {number} reported
 * @property {boolean} [heard] Whether it has reported yet.
 * @property {boolean} paused
 * @property {boolean} [patient]
 * @property {boolean} [eager]
 * @property {import("./thread.js").Membership & { post?: import("./post.js").Post }} [crew]
 * @property {{ advance(): Promise<boolean>, view(what: string): Promise<unknown>, free(): void }} [task]
 */

/**
 * @typedef {{ id: number } & ({ type: "load", script: string, compiled: WebAssembly.Module } | ({ type: "start" } & Entry)
 *   | { type: "ask", what: string } | { type: "cancel" | "pause" | "resume" })} Message
 */

const TURN = 8;
/** Milliseconds until an eager job's first report. */
const SOON = 16;

/** In the order of their next turns. @type {Entry[]} */
let jobs = [];
/** @type {Message[]} */
const inbox = [];
/** @type {{ default(options: object): Promise<void>, open(name: string, request: object): Promise<NonNullable<Entry["task"]>> }} */
let module;
let busy = false;

/** @param {unknown} error */
function crash(error) {
  postMessage({ type: "crash", value: error instanceof Error ? error.message : String(error) });
}

/** @param {Entry} job */
function drop(job) {
  jobs = jobs.filter((other) => other !== job);
  job.task?.free();
  job.crew?.post?.close();
}

/** @type {(job: Entry, type: string, value: unknown) => void} */
const send = (job, type, value) => postMessage({ id: job.id, type, value, seconds: job.lasted / 1000 });

/**
 * A refusal is a plain object and ends one job. An `Error` is a trap, after which the module cannot be trusted.
 * @param {Entry} job
 * @param {(task: NonNullable<Entry["task"]>) => Promise<unknown>} work
 */
async function attempt(job, work) {
  // A request that is answered in one slice can still tell how far it is.
  const tell = (/** @type {number} */ share) =>
    send(job, "progress", { progress: { phase: "reading", done: share, total: 1 } });
  try {
    await work((job.task ??= await module.open(job.name, { ...job.request, tell, crew: job.crew })));
  } catch (error) {
    if (error instanceof Error) throw error;
    send(job, "error", error);
    drop(job);
  }
}

/** @param {Entry} job */
function turn(job) {
  const start = performance.now();
  return attempt(job, async (task) => {
    let done;
    do done = await task.advance();
    while (!done && performance.now() - start < TURN);
    const spent = performance.now() - start;
    job.worked += spent;
    for (const other of jobs) if (!other.paused && (!other.patient || job.patient)) other.lasted += spent;
    if (done) {
      send(job, "done", await task.view("result"));
      return drop(job);
    }
    job.paused = job.worked > job.allowance;
    const interval = job.eager ? Math.min(job.interval, Math.max(SOON, job.worked / 2)) : job.interval;
    if (job.paused || performance.now() - job.reported >= interval) {
      send(job, "progress", await task.view("progress"));
      // The whole worker rests for a moment: the first picture is painted sooner if it finds a core free.
      if (job.eager && !job.heard) await new Promise((resolve) => setTimeout(resolve, 1.5 * SOON));
      [job.reported, job.heard] = [performance.now(), true];
    }
    if (job.paused) send(job, "spent", null);
  });
}

/** @param {Message} message */
async function hear(message) {
  const job = jobs.find(({ id }) => id === message.id);
  if (message.type === "load") {
    module = await import(message.script);
    await module.default({ module_or_path: message.compiled });
  } else if (message.type === "start") {
    if (message.crew) message.crew.post = new (await import("./post.js")).Post(message.crew.ports);
    jobs.unshift({ ...message, worked: 0, lasted: 0, reported: performance.now(), paused: false });
  } else if (job && message.type === "cancel") {
    drop(job);
  } else if (job && message.type === "ask") {
    await attempt(job, async (task) => send(job, "answer", await task.view(message.what)));
  } else if (job) {
    job.paused = message.type === "pause";
    if (!job.paused) job.allowance = Infinity;
  }
}

// A message to oneself lets the page's messages in, without the delay of a timer.
const channel = new MessageChannel();
channel.port1.onmessage = async () => {
  for (let message; (message = inbox.shift());) await hear(message);
  const job = jobs.find(({ paused, patient }) => !paused && !patient) ?? jobs.find(({ paused }) => !paused);
  if (job) {
    jobs = [...jobs.filter((other) => other !== job), job];
    await turn(job);
  }
  busy = false;
  if (job || inbox.length) wake();
};

function wake() {
  if (!busy) channel.port2.postMessage(null);
  busy = true;
}

addEventListener("message", (event) => {
  inbox.push(event.data);
  wake();
});
addEventListener("unhandledrejection", (event) => crash(event.reason));
