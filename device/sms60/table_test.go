package sms60

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"stagewright/device"
)

var update = flag.Bool("update", false, "rewrite docs/parameters-sms60.md")

const referenceHead = `# Parameters of the SMS 60

This page is generated from ` + "`device/sms60/table.toml` by `go test ./device/sms60 -update`" + `.

- A count is 1/25 of a full step. Masks are shown as bits and sent as decimal numbers.
- Backups hold every group but the last.
`

func referencePage() string {
	var page strings.Builder
	page.WriteString(referenceHead)
	group := ""
	for _, r := range table() {
		if r.Group != group {
			group = r.Group
			fmt.Fprintf(&page, "\n## %s\n\n| Name | Meaning | Raw range |\n|---|---|---|\n", group)
		}
		note := map[device.Role]string{
			device.ReadOnly: " Read only.", device.WriteOnly: " Cannot be read back.",
		}[r.Role]
		if r.Global {
			note += " One for the whole controller."
		}
		if len(r.Bits) > 0 {
			note += " Bits, highest first: " + strings.Join(r.Bits, ", ") + "."
		}
		fmt.Fprintf(&page, "| `%s` | **%s.** %s%s | %s |\n", r.Name, r.Label, r.Help, note, r.Allowed())
	}
	return page.String()
}

func TestReferencePageIsCurrent(t *testing.T) {
	const path = "../../docs/parameters-sms60.md"
	if *update {
		if err := os.WriteFile(path, []byte(referencePage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != referencePage() {
		t.Errorf("%s is out of date (%v); run: go test ./device/sms60 -update", path, err)
	}
}
