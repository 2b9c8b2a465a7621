#!/usr/bin/env bash
# Gives the pictures to the programs that read them: pdflatex, Graphviz and Chromium.
# Usage: .ci/pictures.sh BINARY [FOLDER]. The documents and screenshots are kept if FOLDER is given.
set -euo pipefail

chartwright=$(realpath "$1")
if [ $# -gt 1 ]; then
    mkdir -p "$2"
    out=$(realpath "$2")
else
    out=$(mktemp -d)
    trap 'rm -rf "$out"' EXIT
fi
cd "$(dirname "$0")/.."

missing=()
command -v chromium >/dev/null || missing+=(chromium fonts-liberation)
command -v dot >/dev/null || missing+=(graphviz)
command -v pdftotext >/dev/null || missing+=(poppler-utils)
command -v npm >/dev/null || missing+=(npm)
[ "$(kpsewhich forest.sty elocalloc.sty booktabs.sty lmodern.sty 2>/dev/null | wc -l)" = 4 ] ||
    missing+=(texlive-latex-extra texlive-pictures texlive-plain-generic lmodern)
if [ ${#missing[@]} -gt 0 ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi
cp .ci/pictures/{package.json,browser.mjs} "$out"
(cd "$out" && npm install --silent --no-audit --no-fund --no-package-lock)

# Writes FILE with the rest of the arguments, in the format that its ending names.
write() {
    local file=$1 format=${1##*.}
    shift
    "$chartwright" "$@" --format "${format/tex/latex}" >"$out/$file"
}

awkward=(-g tests/pictures/awkward.cfg --input tests/pictures/awkward.txt)
ornate=tests/pictures/ornate.rules
cp tests/pictures/awkward.txt "$out"
echo "S -> S S | 'a'" >"$out/pairs.cfg"

for ending in tex dot svg html; do
    write "awkward.$ending" parse -s earley "${awkward[@]}" --trace
    write "ornate.$ending" parse -s "$ornate" "${awkward[@]}" --trace --chart --profile
done
for ending in tex html; do
    write "compare.$ending" compare -s earley -s left-corner -s shift-reduce -g english --search first --trace \
        'the man saw Mary'
    write "metrics.$ending" metrics -g topicalization 'John the girl likes'
done
write earley.html parse -s earley -g english 'John saw Mary'
write garden-path.html parse -s top-down -g tests/pictures/garden-path.cfg --search first \
    'the horse raced past the barn fell'
write large.html parse -s earley -g "$out/pairs.cfg" "$(printf 'a %.0s' {1..120})"
write movement.tex parse -s mg-lc-eager -g filler-gap --trace 'what John buys books about'
write f-structure.tex parse -s lfg-earley -g wh-movement --trace 'who does he try to find'
write arcs.tex parse -s eisner -g telescope --trace 'I saw the man with a telescope'
write ornate-rules.tex systems "$ornate"

# Every bundled system's figures go in one document, since starting pdflatex is what takes time.
{
    sed '/^\\begin{document}/q' "$out/ornate-rules.tex"
    for system in $("$chartwright" systems | grep -o '^[^ ]\+'); do
        "$chartwright" systems "$system" --format latex | sed '1,/^\\begin{document}/d; $d'
    done
    echo '\end{document}'
} >"$out/rules.tex"

cd "$out"
for file in *.tex; do
    if ! pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape "$file" >/dev/null ||
        grep -aq '^Missing character' "${file%.tex}.log"; then
        grep -a -A6 '^!\|^Missing character' "${file%.tex}.log"
        echo "pdflatex failed on $file"
        exit 1
    fi
done
dot -Tsvg ornate.dot >ornate-forest.svg
dot -Tsvg awkward.dot >awkward-forest.svg
# shellcheck disable=SC2016
for word in '<script>' '$x_1$' 'a&b' '"' '\input' '=1+1'; do
    pdftotext awkward.pdf - | grep -F -- "$word" >/dev/null || { echo "$word is not in the PDF"; exit 1; }
done
node --test-reporter=spec browser.mjs
