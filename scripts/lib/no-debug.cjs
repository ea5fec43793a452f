// Stands in for the `debug` package, which simple-git loads for a log that Branchwise never turns on.
const silent = () => Object.assign(() => {}, { extend: silent, namespace: '', enabled: false });
module.exports = Object.assign(silent, { formatters: {} });
