package console

import (
	"io"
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

func TestPlatformErrorsEndTheProgramOnlyAtItsStart(t *testing.T) {
	for cause, want := range map[string]string{
		"WGL: Failed to set pixel format for dummy context": "needs OpenGL 2.1",
		"X11: The DISPLAY environment variable is missing":  "finds no screen",
		"X11: Failed to open display :55":                   "finds no screen",
		"WGL: Failed to make context current":               "", // an axis may be moving by then
	} {
		var shown string
		log.New(&startWatcher{log: io.Discard, failed: func(message string) { shown = message }}, "", log.LstdFlags).Println("PlatformError:", cause)
		explained := strings.Contains(shown, want) && strings.HasSuffix(shown, "The cause: "+cause)
		if (want == "") != (shown == "") || shown != "" && !explained {
			t.Errorf("%s shows %q", cause, shown)
		}
	}
}
