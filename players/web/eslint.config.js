import js from '@eslint/js'
import typescript from 'typescript-eslint'

export default typescript.config(js.configs.recommended, typescript.configs.strictTypeChecked, {
  files: ['src/main/ts/**/*.ts'],
  languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
})
