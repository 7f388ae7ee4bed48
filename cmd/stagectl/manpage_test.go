package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestManPageHasCommandsFlagsAndDefaults(t *testing.T) {
	var page strings.Builder
	if err := writeManPage(&page, (&app{}).root()); err != nil {
		t.Fatal(err)
	}
	shell{t: t}.expect(page.String(), `.SS "stagectl demo"`, `.SS "stagectl path upload`, `.SS "stagectl completion zsh"`,
		`.B "\-\-dry\-run"`, ".B \"\\-\\-baud int\"\n\\&the port\\(aqs baud rate (default 9600)\n")
}

func TestManPageKeepsHelpFromBeingRoff(t *testing.T) {
	var page strings.Builder
	if err := writeManPage(&page, &cobra.Command{Use: "stagectl", Long: ".owd files\n" + `on \\.\COM10`}); err != nil {
		t.Fatal(err)
	}
	shell{t: t}.expect(page.String(), "\n\\&.owd files\n", `on \e\e.\eCOM10`)
}
