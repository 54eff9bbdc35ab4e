// The workers that hold an open file. Each keeps its own copy of the table, and trains on it.

import { Thread } from "../work/thread.js";

/** @import { Draft, Preview, Reading } from "../types.js" */

/** A larger file is held by one worker only, to spare memory. */
const SHARED_BYTES = 20e6;

export class Reader {
  /** @type {Thread[]} */
  threads;
  /** Of its contents, once it is read. */
  digest = "";

  /**
   * @param {File} file
   * @param {(share: number) => void} onProgress
   */
  constructor(file, onProgress) {
    this.file = file;
    this.threads = Array.from({ length: file.size > SHARED_BYTES ? 1 : 2 }, () => new Thread());
    const options = [{ onProgress: (/** @type {Reading} */ { progress }) => onProgress(progress.done) }];
    const jobs = this.threads.map((thread, i) => thread.start("table", { data: file }, options[i]).done);
    this.read = Promise.all(jobs).then(([table]) => (({ digest: this.digest } = table), table));
  }

  /**
   * @param {Draft} experiment
   * @returns {Promise<Preview>}
   */
  async preview(experiment) {
    await this.read;
    return this.threads[0].call("preview", { experiment });
  }

  close() {
    this.threads.forEach((thread) => thread.close());
  }
}
