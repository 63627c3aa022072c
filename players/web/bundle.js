// Bundles the TypeScript and the compiled engine: node bundle.js VERSION FOLDER
import { execFile, spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import zlib from 'node:zlib'
import * as esbuild from 'esbuild'

const [version, served] = process.argv.slice(2)
const SOURCES = 'src/main/ts'
const PACKAGE = 'target/npm'
const TERSER = 'node_modules/terser/bin/terser'
const used = new Set()

/** Every browser must be able to read the first script, if only to play without us. */
const FIRST_SYNTAX = 'es2015'
const PART_SYNTAX = 'es2020'

async function bundle(entry, options) {
  const common = { bundle: true, write: false, minify: true, legalComments: 'none', logLevel: 'error' }
  return (await esbuild.build({ entryPoints: [`${SOURCES}/${entry}.ts`], ...common, ...options })).outputFiles[0].text
}

/** Terser takes another 4% off what esbuild leaves. It is slow, so results are kept, and made in parallel. */
async function shrink(name, code) {
  const kept = `target/shrunk/${name}-${sha256(code).toString('hex')}.js`
  if (!fs.existsSync(kept)) {
    const run = promisify(execFile)(process.execPath, [TERSER, '--compress', 'passes=2,pure_getters', '--mangle', '--format', 'ascii_only'], { maxBuffer: Infinity })
    run.child.stdin.end(code)
    const { stdout } = await run
    write(kept, stdout.trim())
  }
  used.add(path.basename(kept))
  return fs.readFileSync(kept, 'utf8')
}

function sha256(text) {
  return createHash('sha256').update(text).digest()
}

function write(file, content) {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, content)
}

/** Zopfli's gzip is 4% smaller than zlib's, which stands in where that is not installed. */
function gzip(file) {
  const tight = spawnSync('zopfli', ['--i5', '-c', file], { maxBuffer: Infinity })
  return tight.status === 0 ? tight.stdout : zlib.gzipSync(fs.readFileSync(file), { level: 9 })
}

/** A classic script, for the package, and also compressed for the tracker. */
function publish(name, code) {
  write(`${PACKAGE}/dist/${name}`, code)
  write(`${served}/${name}`, code)
  write(`${served}/${name}.gz`, gzip(`${served}/${name}`))
  write(`${served}/${name}.br`, zlib.brotliCompressSync(code, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 10 } }))
}

const NOTICE = '/*! Includes TeaVM and its class library (Apache-2.0), and @noble/hashes and @noble/ed25519 (MIT). */'

/** An entry of TeaVM's table of classes has a name, a package and a parent. A page shows only exceptions' names. */
const NEEDLESS_NAME = /,\s*"(?![\w$]*(?:Exception|Error)")[A-Z][\w$<>]*",\s*\d+,\s*(?=[\w$]+,\s*\[)/g

/** Has the engine's entry import one edition of TeaVM's output. */
function compiled(edition) {
  const setup = (build) => {
    build.onResolve({ filter: /^segswarm-compiled$/ }, () => ({ path: path.resolve(`target/teavm/${edition}.js`) }))
    build.onLoad({ filter: /teavm.\w+\.js$/ }, (file) => ({ contents: fs.readFileSync(file.path, 'utf8').replace(NEEDLESS_NAME, ',0,') }))
  }
  return { name: 'compiled', setup }
}

/** A script that is loaded later. Gives its file's name and hash, for the first script. */
async function part(name, entry, exported) {
  const bundled = await bundle(entry, { format: 'iife', globalName: 'part', target: PART_SYNTAX, plugins: [compiled(name)] })
  const value = `(()=>{${await shrink(name, bundled)}return part})()`
  write(`${PACKAGE}/esm/${name}.js`, `${NOTICE}export const{${exported}}=${value}`)
  const classic = `${NOTICE}document.currentScript.segswarmPart=${value}`
  const hash = sha256(classic)
  const file = `segswarm-${name}-${hash.toString('hex', 0, 6)}.js`
  publish(file, classic)
  return [name, { file, integrity: `sha256-${hash.toString('base64')}` }]
}

const parts = await Promise.all([
  ...['hls', 'dash', 'all'].map((edition) => part(edition, 'engine/engine', 'start')),
  part('signatures', 'engine/signatures', 'verify'),
])
const define = { PART_FILES: JSON.stringify(Object.fromEntries(parts)) }
publish('segswarm.js', await shrink('first', await bundle('classic', { format: 'iife', globalName: 'segswarm', target: FIRST_SYNTAX, define })))
for (const old of fs.readdirSync('target/shrunk').filter((file) => !used.has(file))) fs.rmSync(`target/shrunk/${old}`)

// Sites' own bundlers follow these imports, and make a chunk of each part.
const beside = { name: 'parts', setup: (build) => build.onResolve({ filter: /^part:/ }, (found) => ({ path: `./${found.path.slice(5)}.js`, external: true })) }
write(`${PACKAGE}/esm/segswarm.js`, await bundle('module', { format: 'esm', target: PART_SYNTAX, minify: false, plugins: [beside] }))

const declarations = '\n/** Makes a node. It contacts no one until a player has begun to play. */\nexport declare function create(options?: Options): Swarm\n'
write(`${PACKAGE}/esm/segswarm.d.ts`, `${fs.readFileSync(`${SOURCES}/api.ts`, 'utf8')}${declarations}\nexport as namespace segswarm\n`)
const description = JSON.parse(fs.readFileSync('src/main/npm/package.json', 'utf8'))
write(`${PACKAGE}/package.json`, `${JSON.stringify({ ...description, version }, null, 2)}\n`)
fs.copyFileSync('../../docs/browser.md', `${PACKAGE}/README.md`)
