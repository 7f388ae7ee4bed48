package ps3x

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"stagewright/device"
)

var update = flag.Bool("update", false, "rewrite docs/parameters.md")

// The settings that the command tables let a host both write and read. MODE stands for ABSOL and RELAT.
const (
	commonAxisSettings = `AXIS MOTYPE AMPSHNT VVEL MODE PMOD PVEL FVEL ACC DACC JACC EDACC JVEL JOYACC IVEL IACC MCSTP DRICUR
		HOLCUR ATOT FKP FKD FKI FIL FST FDT MXPOSERR MAXOUT INPOSMOD INPOSTIM INPOSWND AMPPWMF ENCLINES MOTPOLES ELCYCNT PHINTIM
		PHINAMP RVELS RVELF RDACC SMK SPL RMK RPL LMK SLMIN SLMAX HBCH HBFV HBSV HBTI WMSFAKZ WMSFAKN PWMSMODE`
	globalSettings = "TERM BAUDRATE COMEND JZONE JZEROX JZEROY JZEROZ JBUTTON JPLAX JPLAY JPLAZ"
)

func TestBackupsHoldEverySettingOfTheCommandTables(t *testing.T) {
	for _, c := range []struct {
		model *model
		axis  device.Axis
		want  string
	}{
		{ps35, 1, commonAxisSettings}, {ps30, 1, commonAxisSettings + " PWMSWIN WMSVEL WMSINV"},
		{ps35, device.Global, globalSettings}, {ps30, device.Global, globalSettings},
	} {
		var got []string
		for _, p := range c.model.Table().Stored(c.axis) {
			got = append(got, p.Name)
		}
		slices.Sort(got)
		if want := slices.Sorted(strings.FieldsSeq(c.want)); !slices.Equal(got, want) {
			t.Errorf("%s, %v:\n got %v\nwant %v", c.model.name, c.axis, got, want)
		}
	}
}

var motors = []device.Motor{device.DC, device.Stepper, device.ClosedLoopStepper}

func relevanceSigns(p *device.Parameter) (signs []string) {
	for _, motor := range motors {
		signs = append(signs, map[device.Relevance]string{device.Needed: "+", device.Unused: "-", device.Optional: "o", device.Unstated: "?"}[p.RelevanceFor(motor)])
	}
	return signs
}

func TestRelevanceIsThatOfAttachmentII(t *testing.T) {
	want := map[string]string{}
	for signs, names := range map[string]string{
		"+++": "MOTYPE AXIS MAXOUT SMK SPL RMK RPL RVELF RVELS ACC DACC JACC PVEL EDACC FVEL MODE PMOD AMPPWMF AMPSHNT ATOT",
		"+-+": "FKP FKD FDT FKI FIL FST MXPOSERR INPOSTIM INPOSWND INPOSMOD",
		"-+-": "MCSTP", "-++": "DRICUR HOLCUR PHINTIM", "--+": "MOTPOLES ENCLINES ELCYCNT PHINAMP",
		"ooo": "HBCH HBFV HBTI HBSV JPLAX JPLAY JPLAZ JOYACC JVEL JZONE JZEROX JZEROY JBUTTON",
	} {
		for name := range strings.FieldsSeq(names) {
			want[name] = signs
		}
	}
	for _, p := range slices.Concat(ps35.Table(), ps30.Table()) {
		if got := strings.Join(relevanceSigns(p), ""); got != want[p.Name] && (got != "???" || want[p.Name] != "") {
			t.Errorf("%s is %s, want %q", p.Name, got, want[p.Name])
		}
	}
}

// The simulator was written without the table, so a misspelt row shows here.
func TestEveryRowCanBeReadAndWrittenBack(t *testing.T) {
	inEveryDialect(t, nil, func(r *rig, _, _ device.Raw) {
		for _, p := range r.model.Table() {
			axis, value := device.Axis(3), device.Raw(0)
			if p.Global {
				axis = device.Global
			}
			var err error
			if p.Role != device.WriteOnly {
				value, err = r.Read(r.t.Context(), axis, p.Name)
				r.must(err)
			}
			if p.Role != device.ReadOnly {
				r.must(r.write(axis, device.Values{p.Name: value}))
			}
		}
	})
}

const referenceHead = `# Parameters of the PS 35 and PS 30

This page is generated from ` + "`device/ps3x/table.toml` by `go test ./device/ps3x -update`" + `.

- **Raw range** is the manual's where it gives one, otherwise that of a 32-bit word.
- **Motors** is the relevance for a DC motor, an open-loop and a closed-loop stepper, from the manuals' Attachment II:
  ` + "`+` needed, `o` optional, `-` unused, `?` not rated" + `.
- Backups hold every group but the last.
`

func referencePage() string {
	var page strings.Builder
	page.WriteString(referenceHead)
	group := ""
	for _, r := range rows() {
		var notes []string
		switch in35, in30 := slices.Contains(r.Models, "ps35"), slices.Contains(r.Models, "ps30"); {
		case len(r.Models) == 0 || in35 && in30:
		case in35:
			notes = append(notes, "PS 35 only.")
		case in30:
			notes = append(notes, "PS 30 only.")
		default:
			continue
		}
		if r.Global {
			notes = append(notes, "For the whole controller.")
		}
		notes = append(notes, map[device.Role]string{device.ReadOnly: "Read only.", device.WriteOnly: "Cannot be read back."}[r.Role],
			map[device.Effect]string{device.AfterInit: "A powered axis is initialised again."}[r.Effect])
		if r.Group != group {
			group = r.Group
			fmt.Fprintf(&page, "\n## %s\n\n| Name | Meaning | Quantity | Raw range | Motors |\n|---|---|---|---|---|\n", group)
		}
		fmt.Fprintf(&page, "| `%s` | **%s.** %s | %s | %s | `%s` |\n", r.Name, r.Label,
			strings.Join(strings.Fields(r.Help+" "+strings.Join(notes, " ")), " "), r.Quantity, r.Allowed(), strings.Join(relevanceSigns(&r.Parameter), " "))
	}
	return page.String()
}

func TestReferencePageIsCurrent(t *testing.T) {
	const path = "../../docs/parameters.md"
	if *update {
		if err := os.WriteFile(path, []byte(referencePage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != referencePage() {
		t.Errorf("%s is out of date (%v); run: go test ./device/ps3x -update", path, err)
	}
}
