// Letters among the workers of a crew, for src/web/crew.rs.

export class Post {
  /** @type {Uint8Array[]} */
  #letters = [];
  /** Ends the wait under way. */
  #wake = () => {};
  /** A message to oneself lets the others' in, without the delay of a timer. */
  #self = new MessageChannel();
  #ports;

  /** @param {MessagePort[]} ports One to each other member. */
  constructor(ports) {
    this.#ports = ports;
    this.#self.port1.onmessage = () => this.#wake();
    for (const port of ports)
      port.onmessage = ({ data }) => {
        if (this.#letters.push(data) === 1) this.#self.port2.postMessage(null);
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
      const isBrief = seconds === 0 || this.#letters.length > 0;
      const timer = isBrief ? undefined : setTimeout(resolve, 1000 * seconds);
      this.#wake = () => (clearTimeout(timer), resolve());
      if (isBrief) this.#self.port2.postMessage(null);
    });
  }

  close() {
    [...this.#ports, this.#self.port1].forEach((port) => port.close());
  }
}
