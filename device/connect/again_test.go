package connect

import "testing"

func TestAnAdapterIsFoundUnderAnotherNameAndNoOtherIsTried(t *testing.T) {
	const ftdi, prolific = "0403:6001", "067b:2303"
	named, plain, neighbour := usbPort{"COM3", ftdi, "A1"}, usbPort{"COM3", prolific, ""}, usbPort{"COM4", prolific, ""}
	for name, c := range map[string]struct {
		ours usbPort
		now  []usbPort
		want string
	}{
		"the same name":             {named, []usbPort{named, neighbour}, "COM3"},
		"another name":              {named, []usbPort{neighbour, {"COM12", ftdi, "A1"}}, "COM12"},
		"another adapter, its name": {named, []usbPort{{"COM3", ftdi, "B2"}}, ""},
		"no serial number":          {plain, []usbPort{neighbour, {"COM5", prolific, ""}}, "COM5"},
		"only its twin":             {plain, []usbPort{neighbour}, ""},
		"two new twins":             {plain, []usbPort{{"COM5", prolific, ""}, {"COM6", prolific, ""}}, ""},
		"not on USB":                {usbPort{}, []usbPort{neighbour}, "COM3"},
	} {
		got, err := originOf(Options{Port: "COM3"}, []usbPort{c.ours, neighbour}).port(c.now)
		if got != c.want || (err == nil) != (c.want != "") {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}
