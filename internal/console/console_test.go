package console

import (
	"log"
	"strings"
	"testing"
)

func TestOnlyAFailedStartIsShown(t *testing.T) {
	var passed strings.Builder
	var shown []string
	fyne := log.New(&startWatcher{log: &passed, failed: func(message string) { shown = append(shown, message) }}, "", log.LstdFlags)
	for _, line := range []string{
		"Fyne error:  Error parsing user locale", "  Cause: no tag", "  At: locale.go:35",
		"Fyne error:  window creation error", "  Cause: APIUnavailable: WGL", "  At: driver.go:147",
	} {
		fyne.Println(line)
	}
	if len(shown) != 1 || !strings.HasSuffix(shown[0], "The cause: APIUnavailable: WGL") {
		t.Errorf("shown: %q", shown)
	}
	if strings.Count(passed.String(), "\n") != 6 {
		t.Errorf("the log has:\n%s", &passed)
	}
}
