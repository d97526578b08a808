/* It only names warnings for #pragma, which clang passes over. */
