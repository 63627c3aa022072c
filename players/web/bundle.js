// Bundles the TypeScript and the compiled engine: node bundle.js VERSION FOLDER
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import * as esbuild from 'esbuild'
import { minify } from 'terser'

const [version, served] = process.argv.slice(2)
const SOURCES = 'src/main/ts'
const PACKAGE = 'target/npm'

/** Every browser must be able to read the first script, if only to play without us. */
const FIRST_SYNTAX = 'es2015'
const PART_SYNTAX = 'es2020'

async function bundle(entry, options) {
  const common = { bundle: true, write: false, minify: true, legalComments: 'none', logLevel: 'error' }
  return (await esbuild.build({ entryPoints: [`${SOURCES}/${entry}.ts`], ...common, ...options })).outputFiles[0].text
}

/** Terser takes another 4% off what esbuild leaves. */
async function shrink(code) {
  return (await minify(code, { compress: { passes: 2 }, format: { ascii_only: true } })).code
}

function write(file, content) {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, content)
}

/** A classic script, for the package, and also compressed for the tracker. */
function publish(name, code) {
  write(`${PACKAGE}/dist/${name}`, code)
  write(`${served}/${name}`, code)
  write(`${served}/${name}.gz`, zlib.gzipSync(code, { level: 9 }))
  write(`${served}/${name}.br`, zlib.brotliCompressSync(code))
}

const NOTICE = '/*! Includes TeaVM and its class library (Apache-2.0), and @noble/hashes and @noble/ed25519 (MIT). */'
const partFiles = {}
for (const [name, exported] of Object.entries({ engine: 'start', signatures: 'verify' })) {
  const alias = { 'segswarm-compiled': './target/teavm/engine.js' }
  const bundled = await bundle(`engine/${name}`, { format: 'iife', globalName: 'part', target: PART_SYNTAX, alias })
  const value = `(()=>{${await shrink(bundled)}return part})()`
  write(`${PACKAGE}/esm/engine/${name}.js`, `${NOTICE}export const{${exported}}=${value}`)
  const classic = `${NOTICE}document.currentScript.segswarmPart=${value}`
  const hash = createHash('sha256').update(classic).digest()
  partFiles[name] = { file: `segswarm-${name}-${hash.toString('hex', 0, 6)}.js`, integrity: `sha256-${hash.toString('base64')}` }
  publish(partFiles[name].file, classic)
}

const define = { PART_FILES: JSON.stringify(partFiles) }
publish('segswarm.js', await shrink(await bundle('classic', { format: 'iife', globalName: 'segswarm', target: FIRST_SYNTAX, define })))
const external = ['./engine/engine.js', './engine/signatures.js']
write(`${PACKAGE}/esm/segswarm.js`, await bundle('module', { format: 'esm', target: PART_SYNTAX, minify: false, external }))

const declarations = '\n/** Makes a node. It contacts no one until a player has begun to play. */\nexport declare function create(options?: Options): Swarm\n'
write(`${PACKAGE}/esm/segswarm.d.ts`, `${fs.readFileSync(`${SOURCES}/api.ts`, 'utf8')}${declarations}\nexport as namespace segswarm\n`)
const description = JSON.parse(fs.readFileSync('src/main/npm/package.json', 'utf8'))
write(`${PACKAGE}/package.json`, `${JSON.stringify({ ...description, version }, null, 2)}\n`)
fs.copyFileSync('../../docs/browser.md', `${PACKAGE}/README.md`)
