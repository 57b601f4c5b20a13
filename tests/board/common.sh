# shellcheck shell=bash
# What the commands of this folder share.

# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

case ${1:-} in
--help | -h) usage && exit ;;
esac
((EUID == 0)) || usage_error "Chroots need root: run this with sudo."
scripts/install-packages build test board

REPORTS=build-packages/reports/$(basename "$0")
rm -rf "$REPORTS"
mkdir -p "$REPORTS"
runs=()

# make_roots SUITE KIND...: side by side, as the ARM one takes minutes on a single core.
make_roots() {
	local kind jobs=() job
	echo "Preparing root file systems of $1"
	for kind in "${@:2}"; do
		quietly tests/board/make-root "$kind" "$1" &
		jobs+=($!)
	done
	for job in "${jobs[@]}"; do
		wait "$job"
	done
}

# The sensors on the board's serial lines are played by an aquasim on this machine.
build_aquasim() {
	export AQUAD_BUILD=build-packages/host
	configure $AQUAD_BUILD
	build $AQUAD_BUILD src/aquasim/aquasim
}

# run_pytest SUITE ARGUMENT...: goes on if tests fail, as tally() will tell.
run_pytest() {
	local report=$REPORTS/board.xml status=0
	AQUAD_SUITE=$1 "$PYTHON" -m pytest --verbose --junitxml "$report" "${@:2}" || status=$?
	runs+=(--run "$report" "$status")
}

tally() {
	"$PYTHON" scripts/tally.py "${runs[@]}"
}
