format: jb-book
root: book/welcome
parts:
  - caption: Theory
    numbered: true
    chapters:
      - file: book/01-modes
      - file: book/02-distance
      - file: book/03-folded-normal
      - file: book/04-theorem
      - file: book/05-bounds
  - caption: Experiments
    numbered: true
    chapters:
      - file: book/06-selectors
      - file: book/07-univariate
      - file: book/08-bivariate
  - caption: Beyond the paper
    numbered: true
    chapters:
      - file: book/09-what-it-misses
      - file: book/10-rice
      - file: book/11-better-selector
      - file: book/12-plane
  - caption: Practice
    numbered: true
    chapters:
      - file: book/13-real-clusters
      - file: book/14-your-data
      - file: book/15-how-wrong
  - caption: Reference
    chapters:
      - file: book/appendix
      - file: book/replication
      - file: book/notation
      - file: book/teachers
      - file: book/library
      - file: book/files
      - file: book/recipes
      - file: book/benchmarks
      - file: book/bibliography
