package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"stagewright/internal/version"
)

func TestArguments(t *testing.T) {
	for _, c := range []struct {
		args, says string
		code       int
	}{
		{"", `window on ""`, 0},
		{"slide.owd", `window on "slide.owd"`, 0},
		{"-- -odd.toml", `window on "-odd.toml"`, 0},
		{"--version", "stagewright " + version.Number + "\n", 0},
		{"--help", "Usage: stagewright [FILE]", 0},
		{"--port sim:ps35", "stagewright: flag provided but not defined", 2},
		{"a.toml b.toml", "stagewright: name one file at most", 2},
		{"fails", "stagewright: no display", 1},
	} {
		var said strings.Builder
		code := run(strings.Fields(c.args), &said, &said, func(file string) error {
			if file == "fails" {
				return errors.New("no display")
			}
			_, err := fmt.Fprintf(&said, "window on %q", file)
			return err
		})
		if code != c.code || !strings.HasPrefix(said.String(), c.says) {
			t.Errorf("%q ends with %d, and says: %s", c.args, code, &said)
		}
	}
}
