// Letters among the workers of a crew, for src/web/crew.rs.

export class Post {
  /** @type {Uint8Array[]} */
  #letters = [];
  /** Each ends the wait under way, if it is of that kind. */
  #onLetter = () => {};
  #onEcho = () => {};
  /** A message to oneself lets the others' in, without the delay of a timer. */
  #self = new MessageChannel();
  #ports;

  /** @param {MessagePort[]} ports One to each other member. */
  constructor(ports) {
    this.#ports = ports;
    this.#self.port1.onmessage = () => this.#onEcho();
    for (const port of ports)
      port.onmessage = ({ data }) => {
        this.#letters.push(data);
        this.#onLetter();
      };
  }

  /** @param {Uint8Array} letter A view of the module's memory. */
  send(letter) {
    for (const port of this.#ports) {
      const copy = letter.slice();
      port.postMessage(copy, [copy.buffer]);
    }
  }

  take() {
    return this.#letters.shift();
  }

  /** @type {(seconds: number) => Promise<void>} */
  wait(seconds) {
    return new Promise((resolve) => {
      if (seconds === 0) {
        this.#onEcho = resolve;
        return this.#self.port2.postMessage(null);
      }
      if (this.#letters.length) return resolve();
      const timer = setTimeout(resolve, Math.ceil(1000 * seconds));
      this.#onLetter = () => (clearTimeout(timer), resolve());
    });
  }

  close() {
    [...this.#ports, this.#self.port1].forEach((port) => port.close());
  }
}
