package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/lexicon"
)

var update = flag.Bool("update", false, "write docs/commands.md anew")

func TestEveryCommandHasAPlaceThatExistsOrAReason(t *testing.T) {
	root := (&app{}).root()
	for _, model := range connect.Models() {
		commands := lexicon.Of(model)
		if len(commands) == 0 {
			t.Errorf("the %s lists no commands", model.Name())
		}
		for _, c := range commands {
			if c.Help == "" || c.Page == "" && c.Reason == "" || (c.Page == "") != (c.Shell == "") && c.Reason == "" {
				t.Errorf("%s: %+v lacks its help, a place or a reason", model.Name(), c)
			}
			if c.Shell == "" {
				continue
			}
			offered, rest, err := root.Find(strings.Fields(c.Shell))
			switch {
			case err != nil || offered == root || offered.HasSubCommands() && len(rest) > 0:
				t.Errorf("%s: %s is offered by %q, which is no command", model.Name(), c.Name, c.Shell)
			case offered.Name() == "do" && !slices.ContainsFunc(functionsOf(model), func(f device.Function) bool { return slices.Contains(rest, f.ID) }):
				t.Errorf("%s: %s is offered by %q, which is no function", model.Name(), c.Name, c.Shell)
			}
		}
	}
}

func TestTheCommandReferenceIsCurrent(t *testing.T) {
	const path = "../../docs/commands.md"
	var page strings.Builder
	page.WriteString(`# The controllers' commands

Every command of the five manuals, with the page and the ` + "`stagectl`" + ` command that offer it, or the reason why none does.
All can be typed in [the terminal](tools.md#terminal). ` + "`go test ./cmd/stagectl -run CommandReference -update`" + ` writes this page.
`)
	cell := strings.NewReplacer("|", `\|`, "\n", " ").Replace
	for _, model := range connect.Models() {
		fmt.Fprintf(&page, "\n## %s\n\n| Command | Does | Page | `stagectl` | Remark |\n|---|---|---|---|---|\n", model.Name())
		for _, c := range lexicon.Candidates(lexicon.Of(model), "") {
			shell := ""
			if c.Shell != "" {
				shell = "`" + c.Shell + "`"
			}
			fmt.Fprintf(&page, "| `%s` | %s | %s | %s | %s |\n", cell(cmp.Or(c.Syntax, c.Name)), cell(c.Help), c.Page, shell, cell(c.Reason))
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(page.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if stored, _ := os.ReadFile(path); string(stored) != page.String() {
		t.Error("docs/commands.md is out of date; run this test with -update")
	}
}
