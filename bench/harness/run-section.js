// node bench/harness/run-section.js NAME TIMING_AS_JSON
const [name, timing] = process.argv.slice(2);
const { run } = await import(`../sections/${name}.js`);
console.log(JSON.stringify(await run(JSON.parse(timing))));
