package mx4q

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"stagewright/device"
)

var update = flag.Bool("update", false, "rewrite docs/parameters-mx4q.md")

const referenceHead = `# Parameters of the MA4Q and MD4Q

This page is generated from ` + "`device/mx4q/table.toml` by `go test ./device/mx4q -update`" + `.

- Raw values are decimal here, and hex on the line: ` + "`V=4096` is sent as `V1000`" + `.
- One raw V is 3.815 counts/s, and one raw A is 3725 counts/s². A cycle is 1024 µs.
- Backups hold every group but the last.
`

func referencePage() string {
	var page strings.Builder
	page.WriteString(referenceHead)
	group := ""
	for _, r := range rows() {
		if r.Group != group {
			group = r.Group
			fmt.Fprintf(&page, "\n## %s\n\n| Name | Meaning | Raw range |\n|---|---|---|\n", group)
		}
		note := map[device.Role]string{
			device.ReadOnly: " Read only.", device.WriteOnly: " Cannot be read back.",
		}[r.Role]
		if r.Register != "" {
			note += fmt.Sprintf(" In `%s`, mask %X hex.", r.Register, r.mask())
		}
		if len(r.Bits) > 0 {
			note += " Bits, highest first: " + strings.Join(r.Bits, ", ") + "."
		}
		fmt.Fprintf(&page, "| `%s` | **%s.** %s%s | %s |\n", r.Name, r.Label, r.Help, note, r.Allowed())
	}
	return page.String()
}

func TestReferencePageIsCurrent(t *testing.T) {
	const path = "../../docs/parameters-mx4q.md"
	if *update {
		if err := os.WriteFile(path, []byte(referencePage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != referencePage() {
		t.Errorf("%s is out of date (%v); run: go test ./device/mx4q -update", path, err)
	}
}
