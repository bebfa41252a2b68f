#!/bin/sh
# Runs `splitcut ab` as a Slurm job array, and merges the shards into one report when all have ended.
#
#     examples/ab.sbatch SHARDS OUT MODEL... [flags of splitcut ab]
#
# Run it on the login node; it submits itself. The models, OUT and splitcut must be on a shared file system. The same
# command resumes. SPLITCUT names the program if it is not on the PATH, and sbatch's own variables, such as
# SBATCH_PARTITION and SBATCH_TIMELIMIT, override the lines below. For times that can be compared, add --exclusive.
#
#SBATCH --job-name=splitcut-ab
#SBATCH --cpus-per-task=1
#SBATCH --time=12:00:00
set -eu
splitcut=${SPLITCUT:-splitcut}

case ${1:-} in
shard)
    shards=$2 out=$3
    shift 3
    exec "$splitcut" ab --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shard-$SLURM_ARRAY_TASK_ID-of-$shards" "$@"
    ;;
merge)
    shards=$2 out=$3
    exec "$splitcut" report --out "$out" "$out"/shard-*-of-"$shards"
    ;;
esac

if [ $# -lt 3 ] || ! [ "$1" -ge 1 ] 2>/dev/null; then
    echo "usage: $0 SHARDS OUT MODEL... [flags of splitcut ab]" >&2
    exit 2
fi
shards=$1 out=$2
mkdir -p "$out"
array=$(sbatch --parsable --array="1-$shards" --output="$out/shard-%a.log" "$0" shard "$@")
# After any ending, so that a shard that runs out of time still leaves a report on the rest.
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" --output="$out/report.log" "$0" merge "$shards" "$out")
echo "Submitted the array $array. Job $merge will write $out/report.html."
