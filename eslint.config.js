import js from '@eslint/js';
import stylistic from '@stylistic/eslint-plugin';

const markupSinks = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'write'];

export default [
  js.configs.recommended,
  stylistic.configs.customize({ semi: true, arrowParens: true, braceStyle: '1tbs', quoteProps: 'as-needed' }),
  {
    rules: {
      '@stylistic/max-len': ['error', 120],
      eqeqeq: 'error',
      'max-lines': ['error', 300],
      'no-shadow': 'error',
      // TypeScript finds undefined names, and knows the browser's and Node's.
      'no-undef': 'off',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  {
    files: ['src/**'],
    rules: {
      'max-lines-per-function': ['error', 40],
      'no-eval': 'error',
      'no-restricted-properties': ['error', ...markupSinks.map((property) => (
        { property, message: 'Users’ text must stay text: build nodes with dom.js.' }))],
    },
  },
];
