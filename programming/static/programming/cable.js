// Lends one port of this computer to the server. programming/cables/far_end.py does the same.
const SILENCE_MS = 8000;
const PARITY = { N: "none", E: "even", O: "odd" };
const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
const fromHex = (text) =>
  Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));

export class Cable {
  // `port` is null while its device is away. `changed` is told whenever the link comes or goes.
  constructor(address, port, changed) {
    Object.assign(this, { address, port, changed, turn: Promise.resolve(), failures: 0 });
    this.connect();
  }

  connect() {
    const link = new WebSocket(this.address);
    Object.assign(this, { link, heardAt: Date.now() });
    link.binaryType = "arraybuffer";
    link.onmessage = ({ data }) => this.take(link, data);
    link.onclose = () => this.drop(link);
    this.watch = setInterval(() => Date.now() - this.heardAt > SILENCE_MS && this.drop(link), 1000);
  }

  drop(link = this.link) {
    if (!link || link !== this.link) return;
    clearInterval(this.watch);
    Object.assign(this, { link: null, id: null });
    link.close();
    this.turn = this.turn.then(() => this.close());
    if (!this.ended)
      setTimeout(() => this.ended || this.connect(), Math.min(5000, 250 * 2 ** this.failures++));
    this.changed(this);
  }

  end() {
    this.ended = true;
    this.drop();
  }

  take(link, data) {
    // Orders that were held up for long are not carried out: the radio may be another by now.
    if (link !== this.link || Date.now() - this.heardAt > SILENCE_MS) return this.drop(link);
    this.heardAt = Date.now();
    const order = typeof data === "string" ? JSON.parse(data) : { do: "write", data };
    if ("beat" in order) return link.send(data);
    this.turn = this.turn.then(async () => {
      if (link !== this.link) return;
      const answer = await this.obey(order, link).catch((failure) => ({ error: failure.message }));
      if (link === this.link) link.send(JSON.stringify({ done: true, ...answer }));
    });
  }

  async obey(order, link) {
    if (order.do === "show") {
      Object.assign(this, { id: order.port, failures: 0 });
      this.changed(this);
    } else if (order.do === "open" || order.do === "set") {
      if (order.do === "open") this.signals = null;
      await this.open(order.line);
    } else if (order.do === "signals") {
      this.signals = { requestToSend: order.rts, dataTerminalReady: order.dtr };
      await this.signal();
    } else if (order.do === "write") await this.write(order.data);
    else if (order.do === "run") return { replies: await this.run(order, link) };
    else if (order.do === "close") await this.close();
  }

  // A browser changes a port's settings only by opening it again.
  async open(line) {
    await this.close();
    const { port } = this;
    if (!port) throw new Error("Its device is not plugged in.");
    await port.open({
      baudRate: line.baudrate,
      dataBits: line.bytesize,
      stopBits: line.stopbits,
      parity: PARITY[line.parity],
      flowControl: line.rtscts ? "hardware" : "none",
      bufferSize: 65536,
    });
    const opened = { port, writer: port.writable.getWriter() };
    this.opened = opened;
    opened.pump = this.passOn(opened);
    await this.signal();
  }

  // Not every port has these lines.
  signal() {
    return this.signals && this.opened?.port.setSignals(this.signals).catch(() => {});
  }

  async close() {
    const { opened } = this;
    if (!opened) return;
    Object.assign(this, { opened: null, busyAt: Date.now() });
    await opened.reader?.cancel().catch(() => {});
    await opened.pump;
    const late = new Promise((done) => setTimeout(done, 2000)).then(() => opened.writer.abort());
    await Promise.race([opened.writer.close(), late]).catch(() => {});
    late.catch(() => {});
    opened.writer.releaseLock();
    await opened.port.close().catch(() => {});
  }

  write(data) {
    if (!this.opened) throw new Error("The port is closed.");
    return this.opened.writer.write(data);
  }

  // A framing or parity error ends one stream, and the port then has another.
  async passOn(opened) {
    while (this.opened === opened && opened.port.readable) {
      opened.reader = opened.port.readable.getReader();
      try {
        for (let read = await opened.reader.read(); !read.done; read = await opened.reader.read()) {
          if (!this.held) this.link?.send(read.value);
          else this.held.push(...read.value);
          this.wake?.();
        }
      } catch {
      } finally {
        opened.reader.releaseLock();
      }
    }
    if (this.opened === opened) this.link?.send(JSON.stringify({ error: "Its device is gone." }));
  }

  // It stops at the first reply that is not as expected.
  async run({ steps, timeout }, link) {
    const replies = [];
    this.held = [];
    try {
      for (const [request, length, start] of steps) {
        if (link !== this.link || Date.now() - this.heardAt > SILENCE_MS) break;
        await this.write(fromHex(request));
        await this.arrival(length, timeout * 1000);
        replies.push(toHex(this.held.splice(0, length)));
        if (replies.at(-1).length < 2 * length || !replies.at(-1).startsWith(start)) break;
      }
    } finally {
      if (this.held.length) link.send(Uint8Array.from(this.held));
      this.held = this.wake = null;
    }
    return replies;
  }

  arrival(length, milliseconds) {
    return new Promise((done) => {
      const timer = setTimeout(done, milliseconds);
      this.wake = () => this.held.length >= length && done(clearTimeout(timer));
      this.wake();
    });
  }
}
