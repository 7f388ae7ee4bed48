package pwx

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"stagewright/device"
)

var update = flag.Bool("update", false, "rewrite docs/parameters-pwx.md")

const referenceHead = `# Parameters of the PWX

This page is generated from ` + "`device/pwx/table.toml` by `go test ./device/pwx -update`" + `.

- A turn is 200 full steps. Raw values are whole numbers: ` + "`V=1500` is sent as `V1.5`" + `.
- **Sent, not readable** marks what Stagewright keeps in its own file, and sends with each motion that depends on it.
- Backups hold every group but the last, and the eight sequences.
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
			device.Remembered: fmt.Sprintf(" Sent, not readable; %d until it is set.", r.Default),
		}[r.Role]
		if len(r.Bits) > 0 {
			note += " Bits, highest first: " + strings.Join(r.Bits, ", ") + "."
		}
		fmt.Fprintf(&page, "| `%s` | **%s.** %s%s | %s |\n", r.Name, r.Label, r.Help, note, r.Allowed())
	}
	return page.String()
}

func TestReferencePageIsCurrent(t *testing.T) {
	const path = "../../docs/parameters-pwx.md"
	if *update {
		if err := os.WriteFile(path, []byte(referencePage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != referencePage() {
		t.Errorf("%s is out of date (%v); run: go test ./device/pwx -update", path, err)
	}
}
