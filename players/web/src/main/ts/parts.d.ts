// The scripts that the build puts beside the ES module. Each has one of these exports.
declare module 'part:*' {
  export const start: import('./contract.js').Engine['start']
  export const verify: import('./contract.js').Verify
}
