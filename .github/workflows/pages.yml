# Builds the book and publishes it on GitHub Pages. In the repository's settings,
# under Pages, choose "GitHub Actions" as the source. The links to the repository,
# Binder and Colab come from repository.url in _config.yml.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

env:
  SOLUTIONS: "yes" # "no" publishes the book without its solutions

concurrency: pages

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: write # for the branch that Colab reads
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: make book SOLUTIONS="$SOLUTIONS"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - run: .github/publish-notebooks _build/html/downloads

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
