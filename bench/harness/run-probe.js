// node --expose-gc bench/harness/run-probe.js FILE NAME ARGUMENT
const [file, name, argument] = process.argv.slice(2);
const probes = await import(`../probes/${file}.js`);
console.log(JSON.stringify(await probes[name](argument)));
