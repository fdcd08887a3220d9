package report

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
)

// inspector shows each report in a frame of a phone's width and of a desktop's, and lists what is wrong.
const inspector = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">%s<pre id="findings"></pre>
<script>
onload = () => {
  const findings = {Pictures: 0, Faults: []};
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument, root = page.documentElement;
    const fault = what => findings.Faults.push(frame.getAttribute("src") + " at " + frame.width + ": " + what);
    if (root.scrollWidth > root.clientWidth) fault("the page scrolls sideways");
    if (page.querySelector("script, #x")) fault("text became an element");
    for (const request of frame.contentWindow.performance.getEntriesByType("resource")) fault("asks for " + request.name);
    for (const svg of page.querySelectorAll("svg")) {
      findings.Pictures++;
      const edge = svg.getBoundingClientRect();
      const pixels = parseFloat(getComputedStyle(svg).fontSize) * edge.width / svg.viewBox.baseVal.width;
      if (pixels < 8.5) fault(svg.ariaLabel + " has letters of " + pixels + " pixels");
      for (const text of svg.querySelectorAll("text")) {
        const r = text.getBoundingClientRect(), slack = 2;
        if (r.left < edge.left - slack || r.right > edge.right + slack || r.top < edge.top - slack || r.bottom > edge.bottom + slack)
          fault(text.textContent + " is cut off in " + svg.ariaLabel);
      }
    }
  }
  document.getElementById("findings").textContent = JSON.stringify(findings);
};
</script>`

func TestReportInChromium(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on PATH, and is left out by -short")
	}
	pages := map[string]string{
		"/gallery": written(t, HTML, gallery()),
		"/sweep":   written(t, HTML, swept(river(), 12, 9)),
		"/names":   written(t, HTML, withText(markup+strings.Repeat("とても長い名前", 8)+strings.Repeat("W", 60))),
	}
	frames, pictures := "", 0
	for path, page := range pages {
		for _, width := range []int{375, 1200} {
			frames += fmt.Sprintf(`<iframe src="%s" width="%d" height="700"></iframe>`, path, width)
			pictures += strings.Count(page, "<svg")
		}
	}
	pages["/"] = fmt.Sprintf(inspector, frames)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if pages[r.URL.Path] == "" {
			t.Errorf("the browser asked for %s", r.URL)
		}
		fmt.Fprint(w, pages[r.URL.Path])
	}))
	defer server.Close()

	dom, log := browse(t, chromium, server.URL)
	for line := range strings.Lines(log) {
		if strings.Contains(line, ":CONSOLE") { // a malformed SVG, or a request that the page's policy blocked
			t.Error(line)
		}
	}
	found := regexp.MustCompile(`<pre id="findings">(.+)</pre>`).FindStringSubmatch(dom)
	if found == nil {
		t.Fatalf("the inspection did not finish:\n%s", log)
	}
	var findings struct {
		Pictures int
		Faults   []string
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(found[1])), &findings); err != nil {
		t.Fatal(err)
	}
	if findings.Pictures != pictures {
		t.Errorf("the browser shows %d of %d pictures", findings.Pictures, pictures)
	}
	for _, fault := range findings.Faults {
		t.Error(fault)
	}
}

// browse returns the page as it stands once it has loaded, and the browser's log.
func browse(t *testing.T, chromium, url string) (dom, log string) {
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--hide-scrollbars", "--enable-logging=stderr", "--user-data-dir=" + t.TempDir()}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium refuses to start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var stderr strings.Builder
	command := exec.CommandContext(ctx, chromium, append(args, "--dump-dom", url)...)
	command.Stderr, command.WaitDelay = &stderr, 10*time.Second
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	return string(out), stderr.String()
}
