package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const sequencesFile = "../../paramset/testdata/format-2-sequences.toml"

func onPWX(t *testing.T, test func(s shell)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(shell{t, "sim:pwx", t.TempDir()}) })
}

// ends expects an exit code, without --yes, and returns all that was printed.
func (s shell) ends(ctx context.Context, code int, args ...string) string {
	s.t.Helper()
	var printed bytes.Buffer
	if got := (&app{out: &printed, log: &printed, home: s.home}).run(ctx, append([]string{"--port", s.port}, args...)); got != code {
		s.t.Fatalf("%q: exit %d, want %d: %s", args, got, code, &printed)
	}
	return printed.String()
}

func (s shell) printed(line string, files ...string) string {
	s.t.Helper()
	out, log := s.run(line, files...)
	return out + log
}

func TestSequenceSurvivesExportAWipedSimulatorImportAndAPowerCycle(t *testing.T) {
	// With the data folder kept, Stagewright still remembers a power-up choice that the drive has lost.
	for _, wiped := range [][]string{{"simulators"}, {"simulators", "controllers"}} {
		onPWX(t, func(s shell) {
			s.expect(s.printed("sequence set 2", "mpi a5 v2\nd12345 g"), "old:  (empty)", "new:  MPI A5 V2 D12345 G", "19 of 255 bytes")
			s.run("sequence power-up 2")
			backup, sum := s.export("backup.toml"), s.printed("sequence checksum 2")
			for _, folder := range wiped {
				if err := os.RemoveAll(filepath.Join(s.home, folder)); err != nil {
					t.Fatal(err)
				}
			}
			s.expect(s.printed("sequence list"), "2    0 bytes  (empty)")
			s.expect(s.printed("import", filepath.Join(s.home, "backup.toml")), "At every power-up, sequence 2 moves the motor")
			s.expect(s.printed("status --json"), `"counts": 0`)

			s.run("send Z")
			time.Sleep(5 * time.Second)
			s.expect(s.printed("status --json"), `"counts": 12345`, `"state": "ready"`)
			if s.export("after.toml") != backup || s.printed("sequence checksum 2") != sum {
				t.Errorf("the drive differs from its backup:\n%s", s.export("after.toml"))
			}
		})
	}
}

func TestSequencesInHistoryDiffDriftAndConversion(t *testing.T) {
	onPWX(t, func(s shell) {
		ctx := s.t.Context()
		s.expect(s.ends(ctx, exitFailed, "diff", sequencesFile, "--json"), `"left": "TEST"`, `"right": "LD3 MPI A5 V2 D25600 G"`)
		s.expect(s.printed("import", sequencesFile), "ignores both limit switches", "3 values written")
		s.expect(s.printed("show", sequencesFile), "Sequence 2: LD3 MPI")
		s.expect(s.printed("diff", sequencesFile), "No differences")
		s.expect(s.printed("import", sequencesFile), "Nothing differs")
		s.expect(s.printed("history"), "axis 0: sequence 1, sequence 2, XP")
		s.expect(s.printed("undo"), "new:  TEST", "The drive keeps XP=2")

		// A sequence that the check refuses is not lost with it.
		s.run("send", "XD4 A100 G XT")
		s.expect(s.printed("sequence erase 4"), "old:  A100 G", "is erased")
		s.expect(s.printed("undo"), "warning: axis 0: sequence 4: command 1")
		s.expect(s.printed("sequence show 4 --plain"), "A100 G\n")

		if err := os.RemoveAll(filepath.Join(s.home, "simulators")); err != nil {
			t.Fatal(err)
		}
		_, advice, _ := strings.Cut(s.printed("sequence list"), `left it: axis 0: sequence 4. "stagectl `)
		restore, _, _ := strings.Cut(advice, `"`)
		s.expect(s.printed(restore), "new:  A100 G")

		converted := filepath.Join(s.home, "converted.toml")
		s.expect(s.printed("convert --to ps35", sequencesFile, converted), "dropped    sequence 2. The PS 35 cannot run the commands of the PWX.")
		if text, _ := os.ReadFile(converted); !bytes.Contains(text, []byte("format = 1")) {
			t.Errorf("it holds:\n%s", text)
		}
	})
}

func TestBadSequencesWriteNothing(t *testing.T) {
	onPWX(t, func(s shell) {
		ctx, before := s.t.Context(), s.export("before.toml")
		for text, words := range map[string]string{
			`2 = "G XT G"`: "line 4: sequence 2: command 2", `2 = "V1\r0XT\r0G"`: "leave out XD and XT", `2 = "V1 1G"`: "no address",
			`2 = "A100"`: "0.01 to 99.99", `8 = "G"`: "0 to 7", `2 = ["G"]`: "text in quotes", `2 = "` + strings.Repeat("V1 ", 86) + `"`: "258 bytes",
		} {
			path := filepath.Join(s.home, "bad.toml")
			if err := os.WriteFile(path, []byte("format = 2\nmodel = \"pwx\"\n[axis.0.sequences]\n"+text+"\n3 = \"V1\"\n"), 0o600); err != nil {
				t.Fatal(err)
			}
			s.expect(s.ends(ctx, exitUsage, "import", path, "--yes"), words)
		}
		for line, words := range map[string]string{
			"set 2 L2 G --yes": "no N", "set 2 G": "--yes", "set 2": "--file", "set 9 G": "0 to 7", "power-up 8": "or say none",
			"run 1": "runs TEST", "run 2": "is empty", "check V99": "0.001 to 37", "commands XT": "no command", "frobnicate": "unknown command",
		} {
			s.expect(s.ends(ctx, exitUsage, strings.Fields("sequence "+line)...), words)
		}
		s.expect(s.printed("sequence set 2 G --dry-run"), "Dry run")
		s.expect(s.printed("status --json"), `"counts": 0`)
		if s.export("after.toml") != before {
			t.Error("something was written")
		}
		s.port = "sim:ps35"
		s.expect(s.ends(ctx, exitUsage, "sequence", "list"), "stores no sequences")
	})
}

func TestSequenceRunsToItsEndOrAnInterrupt(t *testing.T) {
	onPWX(t, func(s shell) {
		s.run("sequence set 2 MPI A5 V2 D100 L3 G T1 N")
		s.expect(s.printed("sequence run 2 --json"), `"counts": 300`)
		s.run("sequence upload 3 XR3")
		ctx, cancel := context.WithTimeout(s.t.Context(), 9*time.Second)
		defer cancel()
		s.expect(s.ends(ctx, exitFailed, "sequence", "run", "3", "--yes"), "until it is stopped", "interrupted; axis 0 stands")
		s.expect(s.printed("status --json"), `"state": "ready"`)
	})
}
