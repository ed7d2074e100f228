#!/usr/bin/env bash
# Redraws the pictures from the commands in the docs and the lines of the walk-through. Needs ImageMagick and ffmpeg.
# panel.jpg is not redrawn: it is a desktop screenshot of `corrie view valley --panel --quality high`.
set -euo pipefail
cd "$(dirname "$0")/../.."
cargo build --release --bin corrie
root=$PWD
PATH=$root/target/release:$PATH
cd "$(mktemp -d)"
trap 'rm -r "$PWD"' EXIT

# keep NAME WIDTH
keep() { convert "$1.png" -resize "$2" -strip -quality 86 "$root/docs/images/$1.jpg"; }

grep '^    corrie render' "$root/docs/gallery.md" | while read -ra words; do
    "${words[@]}"
    keep "${words[-1]%.png}" 1280
done

# The README's flight. Keep it under 2 MB.
corrie render --quality high --render-scale 2 --size 512x288 --frames 72 --fps 18 --above-ground \
    --eye 700,4,3150 --to-eye 1100,60,2800 --look-at 2700,350,1300 --to-look-at 2900,450,1300 \
    -o "$root/docs/images/flight.webp"

corrie new valley
material=valley/terrain.material.xml
for step in 1 2 3 4; do
    sed -n "/^## $step\./,/^## /{/^<Uniform/p}" "$root/docs/retinting.md" | while read -r line; do
        sed -i -e "/name=\"$(cut -d'"' -f2 <<<"$line")\"/d" -e "/<\/Material>/i $line" $material
    done
    corrie render valley --quality high -o "retint-$step.png"
    keep "retint-$step" 800
done
