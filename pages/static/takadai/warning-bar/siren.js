// The alarm's sound. It loops in the audio thread, so a tab in the background keeps sounding.

const SWEEP_S = 1.6;
const [LOW_HZ, HIGH_HZ] = [520, 1040];

function sweep(context) {
  const buffer = context.createBuffer(1, SWEEP_S * context.sampleRate, context.sampleRate);
  const samples = buffer.getChannelData(0);
  let phase = 0;
  for (let index = 0; index < samples.length; index++) {
    const rise = Math.sin((Math.PI * index) / samples.length);
    phase += (2 * Math.PI * (LOW_HZ + (HIGH_HZ - LOW_HZ) * rise)) / context.sampleRate;
    samples[index] = 0.8 * Math.tanh(3 * Math.sin(phase)) * Math.min(1, 20 * rise);
  }
  return buffer;
}

export class Siren {
  #context = new AudioContext();
  #source = null;

  /** `changed` is called when the browser begins or ceases to allow sound. */
  constructor(changed) {
    this.#context.addEventListener("statechange", changed);
    // A browser allows sound only after the reader has touched the site.
    for (const name of ["click", "keydown"]) document.addEventListener(name, () => this.#context.resume());
  }

  get allowed() {
    return this.#context.state === "running";
  }

  sound(wanted) {
    if (wanted && !this.#source) {
      this.#source = new AudioBufferSourceNode(this.#context, { buffer: sweep(this.#context), loop: true });
      this.#source.connect(this.#context.destination);
      this.#source.start();
    } else if (!wanted && this.#source) {
      this.#source.stop();
      this.#source = null;
    }
  }
}
