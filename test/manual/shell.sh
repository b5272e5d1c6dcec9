# What the manual's commands mean in a test. NODE and CLI name the built command.
set -eo pipefail

# A server is left running on a free port, until the page's test ends it.
selfsame() {
  case $1 in
    serve) start "$@" --port 0 ;;
    label) start "$@" --port 0 --no-open ;;
    *) "$NODE" "$CLI" "$@" ;;
  esac
}

start() {
  stop
  : >.server.log
  "$NODE" "$CLI" "$@" >.server.log 2>&1 &
  echo $! >.server.pid
  until grep -q 'Ctrl+C' .server.log; do
    kill -0 $! || { cat .server.log >&2 && return 1; }
    sleep 0.1
  done
  cat .server.log >&2
}

stop() {
  [[ -f .server.pid ]] || return 0
  kill "$(<.server.pid)"
  while [[ $(ps -o state= -p "$(<.server.pid)") =~ [RSD] ]]; do sleep 0.1; done
  rm .server.pid
}

curl() {
  local address
  address=$(grep -o -m 1 'http://127.0.0.1:[0-9]*' .server.log)
  command curl --silent --show-error --fail-with-body --noproxy '*' "${@//http:\/\/127.0.0.1:7733/$address}"
  echo
}

npx() { "$@"; }

# Installing and testing are what .ci/run has done or is doing, and benchmarks take hours.
npm() { [[ $1 != run ]] || grep -q "\"$2\":" node_modules/selfsame/package.json; }

# Variables that a page exports hold in its later blocks.
[[ ! -f .variables ]] || source .variables
trap 'export -p >.variables' EXIT
