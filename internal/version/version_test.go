package version

import (
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

const checkout = "../../"

func TestNumberSuitsEveryPackage(t *testing.T) {
	// Windows holds each part in 16 bits, and has no place for "-beta".
	if !regexp.MustCompile(`^\d{1,4}\.\d{1,4}\.\d{1,4}$`).MatchString(Number) {
		t.Errorf("%q is not three numbers", Number)
	}
}

func TestFyneAppHasTheNumber(t *testing.T) {
	var app struct{ Details struct{ Version string } }
	if _, err := toml.DecodeFile(checkout+"FyneApp.toml", &app); err != nil || app.Details.Version != Number {
		t.Errorf("FyneApp.toml has %q, the programs have %q (%v)", app.Details.Version, Number, err)
	}
}

func TestPackagingFillsTheNumberIn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the packaging needs a Unix shell")
	}
	for file, wanted := range map[string]string{
		"linux/nfpm.yaml":                        "version: " + Number + "\n",
		"linux/changelog":                        "stagewright (" + Number + ")",
		"linux/org.stagewright.app.metainfo.xml": `<release version="` + Number + `"`,
		"linux/stagewright.1":                    `"Stagewright ` + Number + `"`,
		"windows/program.rc":                     "FILEVERSION " + strings.ReplaceAll(Number, ".", ",") + ",0\n",
	} {
		fill := exec.Command("sh", "-c", `. packaging/common.sh && fill "packaging/$0"`, file)
		fill.Dir = checkout
		if out, err := fill.CombinedOutput(); err != nil || !strings.Contains(string(out), wanted) {
			t.Errorf("%s lacks %q (%v):\n%s", file, wanted, err, out)
		}
		if template, _ := os.ReadFile(checkout + "packaging/" + file); strings.Contains(string(template), Number) {
			t.Errorf("%s spells the number out; write @VERSION@", file)
		}
	}
}
