#!/bin/sh
# Redraws the gallery's pictures: all of them, or those named. Needs ImageMagick.
# PROFILE=dev uses the dev profile.
set -eu
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# draw FILE NAME [FLAG...]
draw() {
    file=$1 example=$2
    shift 2
    cargo run --quiet --profile "${PROFILE:-release}" --example "$example" -- --screenshot "$work/$file" "$@"
}

[ $# -gt 0 ] || set -- layers triplanar detail normal_maps water sky ground_cover trees distance_blur lod page_cache cliffs sun_shadows minimal embed game
for name; do
    case $name in
    trees | page_cache) second=--inspect ;;
    embed) second=--autumn ;;
    *) second=--off ;;
    esac
    if [ "$name" = minimal ]; then
        draw both.png minimal
    elif [ "$name" = game ]; then
        draw large.png game --size 1440x810
        convert "$work/large.png" -resize 50% "$work/both.png"
    else
        # At twice the final size, which smooths the edges.
        draw left.png "$name" --size 716x540
        draw right.png "$name" --size 716x540 "$second"
        convert "$work/left.png" -size 8x540 xc:white "$work/right.png" +append -resize 50% "$work/both.png"
    fi
    convert "$work/both.png" -strip -quality 92 -define jpeg:extent=56kb "examples/images/$name.jpg"
done
