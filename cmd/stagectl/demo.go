package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/assets"
)

// demoSteps is the main job. A word that ends in .toml is a file in the demo's folder.
var demoSteps = []struct{ title, line string }{
	{"Identify the controller", "info"},
	{"Load a parameter set into axis 1", "import example.toml"},
	{"Power the axis", "init"},
	{"Reference it", "home"},
	{"Jog", "jog --speed 3mm/s --for 1s"},
	{"Go to a position", "move --to 12.5mm"},
	{"Save to FRAM", "save"},
	{"Export a backup", "export backup.toml"},
	{"Spoil two values", "set PVEL=1mm/s HOLCUR=0.1A"},
	{"Bring them back from the file", "import backup.toml"},
	{"Export again, to compare", "export again.toml"},
}

type demoResult struct {
	Title   string          `json:"title"`
	Command string          `json:"command"`
	Result  json.RawMessage `json:"result"`
}

func (a *app) demoCommand() *cobra.Command {
	return &cobra.Command{
		Use: "demo", Short: "Run the main job on a simulator, step by step", Args: cobra.NoArgs,
		Long: "Run the main job through the real commands, on a fresh simulator in a temporary folder.\nNo port is opened, and your data is not touched.",
		RunE: func(command *cobra.Command, _ []string) error {
			folder, err := os.MkdirTemp("", "stagewright-demo-")
			if err != nil {
				return err
			}
			defer func() { _ = os.RemoveAll(folder) }()
			if err := os.WriteFile(filepath.Join(folder, "example.toml"), []byte(assets.ExampleSet), 0o600); err != nil {
				return err
			}
			results := make([]demoResult, len(demoSteps))
			for i := range demoSteps {
				if results[i], err = a.demoStep(command, folder, i); err != nil {
					return err
				}
			}
			first, errFirst := os.ReadFile(filepath.Join(folder, "backup.toml"))
			second, errSecond := os.ReadFile(filepath.Join(folder, "again.toml"))
			if errFirst != nil || errSecond != nil || !bytes.Equal(first, second) {
				return errors.Join(errors.New("the restored axis differs from its backup"), errFirst, errSecond)
			}
			return a.report(map[string]any{"steps": results}, "\nThe two exports are the same. Go on by yourself with --port sim:ps35.")
		},
	}
}

func (a *app) demoStep(command *cobra.Command, folder string, index int) (demoResult, error) {
	step, port := demoSteps[index], "sim:ps35"
	if a.model != "" {
		port = "sim:" + a.model
	}
	result := demoResult{Title: step.title, Command: fmt.Sprintf("stagectl --port %s --axis 1 --yes %s", port, step.line)}
	args := strings.Fields(result.Command)[1:]
	for i, arg := range args {
		if strings.HasSuffix(arg, ".toml") {
			args[i] = filepath.Join(folder, arg)
		}
	}
	var captured bytes.Buffer
	inner := &app{in: a.in, out: a.out, log: a.log, home: folder}
	if a.json {
		inner.out, args = &captured, append(args, "--json")
	} else if err := a.report(nil, fmt.Sprintf("\n%d. %s\n$ %s", index+1, step.title, result.Command)); err != nil {
		return result, err
	}
	if inner.run(command.Context(), args) != exitDone {
		return result, fmt.Errorf("the demo ended at step %d", index+1)
	}
	result.Result = captured.Bytes()
	return result, nil
}
