#!/bin/sh
# Fills the corpus with the presets' samples and the project's own files, each read by content.
set -eu
cd "$(dirname "$0")"
mkdir -p corpus/trace
for preset in ../src/trace/columns/presets/*.toml; do
    { printf '\376'; sed -n "/^sample = '''/,/^'''/p" "$preset" | sed '1d;$d'; } > "corpus/trace/$(basename "$preset")"
done
for file in ../data/logs/* ../data/*.dat ../tests/released/*.csv ../tests/released/*.jsonl; do
    { printf '\376'; cat "$file"; } > "corpus/trace/$(basename "$file")"
done
i=0
while IFS= read -r text; do
    i=$((i + 1))
    { printf '\376'; printf '%b' "$text"; } > "corpus/trace/free-$i"
done < free-text.txt
