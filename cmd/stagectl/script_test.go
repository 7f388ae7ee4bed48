package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"stagectl": main})
}

// TestScripts runs the program as a process. "exits N ARGS…" expects that exit code of it.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("STAGEWRIGHT_HOME", filepath.Join(env.WorkDir, "data"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			slide, err := os.ReadFile(slideFile)
			return errors.Join(err, os.WriteFile(filepath.Join(env.WorkDir, "slide.owd"), slide, 0o600))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": func(script *testscript.TestScript, _ bool, args []string) {
				code := 0
				if exit, failed := errors.AsType[*exec.ExitError](script.Exec("stagectl", args[1:]...)); failed {
					code = exit.ExitCode()
				}
				if strconv.Itoa(code) != args[0] {
					script.Fatalf("exit %d, want %s", code, args[0])
				}
			},
		},
	})
}
