// Usage: node abcjs_to_midi.js BOOK FOLDER. Writes a MIDI file for each tune.
const fs = require("fs");
const abcjs = require("abcjs");

const [book, folder] = process.argv.slice(2);
new abcjs.TuneBook(fs.readFileSync(book, "utf8")).tunes.forEach((tune, index) => {
  try {
    const [midi] = abcjs.synth.getMidiFile(tune.abc, { midiOutputType: "binary" });
    fs.writeFileSync(`${folder}/${index + 1}.mid`, midi);
  } catch (error) {
    console.error(`tune ${index + 1}: ${error.message}`);
  }
});
