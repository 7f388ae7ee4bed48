package textfile

import "testing"

func TestEachLineKeepsItsOwnEncoding(t *testing.T) {
	const want = "move by 5 µm\n# Küvette\n"
	for name, data := range map[string]string{
		"Windows-1252":                   "move by 5 \xb5m\r\n# K\xfcvette\r\n",
		"UTF-8 with such a line":         "move by 5 µm\n# K\xfcvette\n",
		"such a line after UTF-8's mark": "\ufeffmove by 5 \xb5m\n# Küvette\n",
	} {
		if got, err := Decode([]byte(data)); got != want || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}
