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

# prepare SUITE ARCHITECTURE...: the board, the packages, and the aquasim that plays its sensors.
prepare() {
	local architecture board
	echo "Preparing the board and the chroot of $1"
	# This takes minutes, on a single core.
	quietly tests/board/make-root board "$1" &
	board=$!

	quietly tests/board/make-root builder "$1"
	for architecture in "${@:2}"; do
		tests/board/build-package "$1" "$architecture"
	done
	export AQUAD_BUILD=build-packages/host
	configure "$AQUAD_BUILD"
	quietly build "$AQUAD_BUILD" src/aquasim/aquasim
	wait "$board"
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
