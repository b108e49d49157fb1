#!/usr/bin/env bash
# Makes tests/golden/format-N: a store of the program's format, its inputs, and the answers that it gave.
# tests/tools/golden_test.cc holds every later version to them. Once a release has written a format, never run this
# for that format again: raise kFormatVersion, and add a directory.
#
# usage: tests/golden/make.sh build/tvgraph
set -euo pipefail
tvgraph=$(realpath "$1")
golden=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A hub whose row needs pieces of every length, a weighted ring through its leaves, and a pair that no seed reaches.
for ((i = 0; i < 300; ++i)); do
  printf 'hub\tn%d\t0.125\nn%d\tn%d\t%d.5\n' $i $i $(((i + 1) % 300)) $((i % 7))
done >edges.tsv
printf 'Zoë 李\t007\t1\n' >>edges.tsv
printf 'n7\t18446744073709551615\t2\n' >more.tsv
printf 'node\tlabel\nn0\tred\nn100\tgreen\nn200\tblue\n' >classes.tsv
printf 'node\tlabel\nn0\t0.1\nn150\t-2.5\n' >values.tsv
printf '%s\n' hub n0 n1 n7 n99 n152 n201 n299 'Zoë 李' 007 18446744073709551615 >asked.txt

"$tvgraph" ingest store edges.tsv
"$tvgraph" learn store --name stale --labels classes.tsv --method tv
"$tvgraph" ingest store more.tsv --append
"$tvgraph" learn store --name classes --labels classes.tsv --method lp --iterations 200
"$tvgraph" learn store --name values --labels values.tsv --method lp --iterations 200

# Since format 2: a graph that is made from features of every kind, and the results whose scores stand each by itself.
{
  echo id,size,vetted,land,notes
  for ((i = 0; i < 40; ++i)); do
    echo "p$i,$((i * i % 23)).5,$( ((i % 3)) && echo true || echo false),land$((i % 4)),a note on parcel $i of day $((i % 5))"
  done
} >table.csv
printf 'node,label\np0,red|green\np1,green\np2,blue\n' >tags.csv
"$tvgraph" ingest made --features table.csv --neighbours 3
"$tvgraph" learn made --name tags --labels tags.csv --task multilabel
printf 'p0\np4\n' | "$tvgraph" learn made --name ranking --labels -
for name in tags ranking; do
  "$tvgraph" query made --all --scores --name $name
  "$tvgraph" query made --explain p9 --name $name
done >made.answers

# Also since format 2: a result of so many classes that a node keeps only its likely ones.
for ((i = 0; i < 120; ++i)); do printf 'n%d\tclass%d\n' $((2 * i)) $i; done >wide.tsv
"$tvgraph" learn store --name wide --labels wide.tsv
"$tvgraph" query store --nodes asked.txt --name wide --top 3 >wide.answers

# Since format 3: models, in a store and in a file, with linear members and trees over every kind of column.
{
  echo id,size,vetted,land,notes
  for ((i = 0; i < 300; ++i)); do
    echo "n$i,$((i * i % 23)).5,$( ((i % 3)) && echo true || echo false),land$((i % 11)),a note on parcel $((i % 13)) of day $((i % 5))$( ((i % 7)) || echo '!')"
  done
} >rows.csv
for ((i = 0; i < 300; i += 2)); do
  printf 'n%d\t%s\n' $i "$( (((i * i % 23 > 5 && i % 11 % 3 == 0) || i % 7 == 0)) && echo wet || echo dry)"
done >soil.tsv
printf 'id,size,vetted,land,notes\nnew,3.5,true,land3,a note!\nlone,20.5,,land4,a parcel\n' >shown.csv
printf 'new\tn3\t1\nnew\tn4\t2\n' >shown.tsv
"$tvgraph" ingest modelled edges.tsv --features rows.csv
"$tvgraph" learn modelled --labels soil.tsv
"$tvgraph" export modelled --format model --output soil.model
"$tvgraph" predict modelled new lone n3 n5 --edges shown.tsv --features shown.csv --scores >stored_model.answers
"$tvgraph" predict modelled new lone n3 n5 --edges shown.tsv --features shown.csv --scores --model soil.model >model_file.answers

# Also since format 3: tables with times, and a model of their aggregates with its held-out scores.
{ echo id,joined,plan && for ((i = 0; i < 120; ++i)); do echo "c$i,$((i % 9)),plan$((i % 3))"; done; } >customer.csv
{ echo customer,shop,day,total && for ((i = 0; i < 600; ++i)); do echo "c$((i % 120)),s$((i % 7)),$((10 + i * i % 53)),$((i % 120 % 5 * 10 + i % 13))"; done; } >sale.csv
{ echo customer,day,label && for ((i = 0; i < 120; ++i)); do echo "c$i,$((30 + i % 37)),$( ((i % 5 > 2)) && echo large || echo small)"; done; } >spenders.csv
echo '{"tables": {"customer": {"file": "customer.csv", "key": "id", "time": "joined"},
  "sale": {"file": "sale.csv", "time": "day", "links": {"customer": "customer", "shop": "shop"}}}}' >schema.json
"$tvgraph" ingest related --schema schema.json
"$tvgraph" learn related --labels spenders.csv --time-column day
"$tvgraph" predict related customer:c{1,2,3,4} --at 45 --scores >related.answers
"$tvgraph" query related --held-out >held_out.answers

"$tvgraph" query store --nodes asked.txt --name stale >stale.answers
"$tvgraph" query store --nodes asked.txt --name classes --top 3 >classes.answers
"$tvgraph" query store --nodes asked.txt --name values >values.answers
rm {store,made,modelled,related}/OPTIONS-* # larger than all the rest, and never read

format=$(tr -dc 0-9 <store/TVGRAPH)
rm -rf "$golden/format-$format"
cp -r . "$golden/format-$format"
