package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"stagewright/assets"
	"stagewright/device/connect"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```")
	callsUs     = regexp.MustCompile(`(?m)(^|[|;&({]) *(\S*/)?stagectl `)
	shellWord   = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*|\S+`)
	exitComment = regexp.MustCompile(`#.*exits with (\d)`)
	portFlag    = regexp.MustCompile(`--port[ =](\S+)`)
)

// pages returns the README and the manual, by their paths.
func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../../docs/*.md")
	all := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all[path] = string(content)
	}
	return all
}

// TestDocsExamplesRun runs each page's calls of stagectl in order, in a folder of its own. Every question
// gets a yes, and a real port becomes a simulator. A comment "exits with N" expects that code instead of 0.
func TestDocsExamplesRun(t *testing.T) {
	slide, err := os.ReadFile(slideFile)
	if err != nil {
		t.Fatal(err)
	}
	ran := 0
	for path, page := range pages(t) {
		blocks := slices.DeleteFunc(fencedBlock.FindAllStringSubmatch(page, -1), func(block []string) bool { return !callsUs.MatchString(block[2]) })
		if len(blocks) == 0 {
			continue
		}
		name := strings.TrimSuffix(filepath.Base(path), ".md")
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := errors.Join(os.WriteFile("stage.owd", slide, 0o600), os.Mkdir("assets", 0o700),
				os.WriteFile("assets/example-path.csv", []byte(assets.ExamplePath), 0o600)); err != nil {
				t.Fatal(err)
			}
			var lines []string
			for _, block := range blocks {
				switch {
				case block[1] != "sh":
					t.Errorf("this block calls stagectl, so mark it as sh:\n%s", block[2])
				case strings.HasPrefix(block[2], "#!/bin/sh"):
					runScript(t, block[2])
				default:
					lines = append(lines, strings.Split(strings.ReplaceAll(block[2], "\\\n", ""), "\n")...)
				}
			}
			synctest.Test(t, func(t *testing.T) {
				s := shell{t, "sim:ps35", t.TempDir()}
				if _, err := connect.Find(connect.Models(), name); err == nil { // a controller's own page
					s.port = "sim:" + name
				}
				for _, line := range lines {
					if callsUs.MatchString(line) {
						s.runExample(line)
						ran++
					}
				}
			})
		})
	}
	if ran == 0 {
		t.Error("no example was found")
	}
}

func (s shell) runExample(line string) {
	var args []string
	for _, word := range shellWord.FindAllString(line, -1) {
		if word[0] == '#' || word == ">" {
			break
		}
		if !strings.ContainsAny(word[:1], `"'`) && strings.ContainsAny(word, "|;&$<`") || strings.HasPrefix(word, "--port=") {
			s.t.Fatalf("%s: this needs a real shell; start its block with #!/bin/sh", line)
		}
		args = append(args, strings.Trim(word, `"'`))
	}
	args = s.harmless(args[1:])

	ctx, cancel := context.WithCancel(s.t.Context())
	defer cancel()
	var output bytes.Buffer
	a := &app{in: strings.NewReader(""), out: &output, log: &output, home: s.home}
	if args[0] == "sim" { // it serves until Ctrl-C
		if runtime.GOOS != "linux" && slices.Contains(args, "--link") {
			return
		}
		a.out = onWrite(cancel)
	}
	want := exitDone
	if comment := exitComment.FindStringSubmatch(line); comment != nil {
		want, _ = strconv.Atoi(comment[1])
	}
	if code := a.run(ctx, append(args, "--yes")); code != want {
		s.t.Errorf("%s\nexit %d, want %d:\n%s", line, code, want, &output)
	}
}

// harmless replaces what an example names outside its folder, and the placeholder for a backup.
func (s shell) harmless(args []string) []string {
	model := ""
	if i := slices.IndexFunc(args, func(arg string) bool { return arg == "--model" || arg == "dip" }); i >= 0 {
		model = "sim:" + args[i+1]
	}
	for i := 1; i < len(args); i++ {
		switch flag := args[i-1]; {
		case flag == "--port" && !strings.HasPrefix(args[i], "sim:"):
			args[i] = cmp.Or(model, s.port)
		case flag == "--listen":
			args[i] = "127.0.0.1:0"
		case filepath.IsAbs(args[i]):
			args[i] = filepath.Base(args[i])
		case args[i] == "ID":
			var history struct{ Entries []struct{ ID string } }
			if out, _ := s.run("history --json"); json.Unmarshal([]byte(out), &history) != nil || len(history.Entries) == 0 {
				s.t.Fatalf("there is no backup to stand for ID:\n%s", out)
			}
			args[i] = history.Entries[0].ID
		}
	}
	return args
}

type onWrite func()

func (f onWrite) Write(data []byte) (int, error) { f(); return len(data), nil }

// runScript runs a whole script as it stands, in real time. TestMain has put stagectl on the path.
func runScript(t *testing.T, script string) {
	for _, port := range portFlag.FindAllStringSubmatch(script, -1) {
		if !strings.HasPrefix(port[1], "sim:") {
			t.Fatalf("a script must name a simulator, not %s", port[1])
		}
	}
	if runtime.GOOS == "windows" {
		return
	}
	command := exec.CommandContext(t.Context(), "sh", "-e", "-c", script)
	command.Env = append(os.Environ(), "STAGEWRIGHT_HOME="+t.TempDir(), "GORACE=atexit_sleep_ms=0")
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%s\n%v:\n%s", script, err, output)
	}
}

func TestDocsLinksResolve(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)\s]+)\)`)
	code := regexp.MustCompile("`[^`\n]*`")
	all := pages(t)
	for path, page := range all {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(fencedBlock.ReplaceAllString(page, ""), ""), -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(match[1], "#")
			target := filepath.Join(filepath.Dir(path), cmp.Or(file, filepath.Base(path)))
			if content, err := os.ReadFile(target); errors.Is(err, os.ErrNotExist) {
				t.Errorf("%s: there is no %s", filepath.Base(path), file)
			} else if anchor != "" && !slices.Contains(anchorsOf(string(content)), anchor) {
				t.Errorf("%s: %s leads to no heading", filepath.Base(path), match[1])
			}
		}
	}
}

// anchorsOf spells the headings as GitHub does.
func anchorsOf(page string) (anchors []string) {
	dropped := regexp.MustCompile(`[^\pL\pN _-]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(fencedBlock.ReplaceAllString(page, ""), -1) {
		anchors = append(anchors, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}
