#!/usr/bin/env bash
# Runs another platform's build of svce under emulation, and holds its results to this platform's, byte for byte.
# It tests the last commit, not the working tree. NATIVE_SVCE may give the full path of this platform's build.
#
#   tests/platforms.sh windows   needs wine, wine64 and gcc-mingw-w64-x86-64-win32
#   tests/platforms.sh arm       needs qemu-user, libc6-arm64-cross and libstdc++6-arm64-cross, and the folder of an
#                                unpacked libssl3:arm64's libraries in ARM_LIBRARIES
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
export WINEPREFIX=$work/wine WINEDEBUG=-all

finish() {
    [ ! -d "$WINEPREFIX" ] || wineserver --kill --wait || true
    rm -rf "$work"
}
trap finish EXIT

case ${1:-} in
windows)
    platform=win-x64
    # With its code mapped twice, once to write and once to run, .NET under Wine crashes as it frees a dynamic method.
    other=(env DOTNET_EnableWriteXorExecute=0 wine "$work/tool/svce.exe")
    compiler=x86_64-w64-mingw32-gcc
    # Wine is not to offer Mono and Gecko, which the build has no use for.
    WINEDLLOVERRIDES='mscoree,mshtml=' wineboot --init >"$work/wineboot.log" 2>&1 &
    ;;
arm)
    platform=linux-arm64
    other=(qemu-aarch64 -L /usr/aarch64-linux-gnu -E "LD_LIBRARY_PATH=${ARM_LIBRARIES:?}"
        -E DOTNET_EnableWriteXorExecute=0 "$work/tool/svce")
    compiler=cc
    ;;
*)
    sed -n '2,7s/^# \?//p' "$0" >&2
    exit 2
    ;;
esac

# A restore for one platform rewrites the lock files, so it happens in a clone. The analysers have run already.
git clone -q "file://$root" "$work/clone"
dotnet publish "$work/clone/host/SvcEmbedded.Cli" -r "$platform" --self-contained -o "$work/tool" -v quiet \
    -p:RunAnalyzers=false
if [ -z "${NATIVE_SVCE:-}" ]; then
    dotnet publish "$work/clone/host/SvcEmbedded.Cli" --use-current-runtime -o "$work/native" -v quiet \
        -p:RunAnalyzers=false
fi
wait

# A pipe stands between, as Wine cannot hand every kind of file to a program.
results() {
    mkdir "$work/$1"
    cd "$work/$1"
    shift
    {
        "$@" generate -o radio
        "$@" design --bits 4 --chips 8 --method oca -o oca.json
        "$@" simulate radio/codebook.json --channel rayleigh --snr 0,4 --blocks 2e4 -o bler.json
        "$@" simulate radio/codebook.json --snr 8 --rare --blocks 2e4 -o rare.json
        "$@" encode radio/codebook.json 5 42 201 --format int16 -o blocks.cs16
        "$@" decode radio/codebook.json blocks.cs16 --format int16 -o messages.csv
        "$@" design --bits 8 --chips 15 --mapping grouped --channel unknown-phase -o blind.json
        "$@" transmit blind.json 5 201 --sample-rate 1e6 --chip-rate 3e5 -o bursts.wav
        "$@" receive blind.json bursts.wav --chip-rate 3e5 -o bursts.csv
        "$@" import radio/rom/svc_rom.mif -o back.json
        "$@" generate -o radio --check
    } 2>&1 </dev/null | cat
}
results here "${NATIVE_SVCE:-$work/native/svce}" >"$work/here.log"
results there "${other[@]}"
diff -r "$work/here" "$work/there"

# The README's command as it stands, with its forward slashes and no .exe.
make -s -C radio/firmware CC="$compiler"
read -ra verify < <(grep -m1 '^svce verify .*exec:' "$root/README.md")
"${other[@]}" "${verify[@]:1}" 2>&1 </dev/null | cat
echo "The $platform build gives the same bytes."
