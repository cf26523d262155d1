package ebmtcat;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;

import javax.swing.JTextPane;
import javax.swing.SwingUtilities;
import javax.swing.text.AttributeSet;
import javax.swing.text.BadLocationException;
import javax.swing.text.DefaultStyledDocument;
import javax.swing.text.SimpleAttributeSet;
import javax.swing.text.StyleConstants;
import javax.swing.text.StyledDocument;

import org.omegat.core.Core;
import org.omegat.util.Log;

/**
 * The plugin's own pane. It draws the runs of styled text that ebmt_cat/omegat/pane.py makes.
 *
 * They go into a styled document, never through Swing's HTML, so a user's text stays text.
 */
final class Pane {
    private static final String IDLE = "The proposal for each segment appears here, with what to check in it."
            + " Ctrl+M (Cmd+M on a Mac) inserts it.";
    // A mark sets both of its colours, so that it reads in a dark theme too.
    private static final Color UNSURE = new Color(0xffe59a);
    private static final Color ALARM = new Color(0xa82a10);
    private static final float SMALL = 0.9f;
    private static final Dimension LEAST_SIZE = new Dimension(100, 50);

    private static JTextPane view;
    private static Dock dock;

    private Pane() {
    }

    /** For the Swing thread, before OmegaT reads its layout, so that the pane gets the place that it last had. */
    static void install() {
        view = new JTextPane();
        view.setName("ebmt-cat pane");
        view.setEditable(false);
        view.setMinimumSize(LEAST_SIZE);
        try {
            dock = new Dock(view);
        } catch (LinkageError unknownOmegaT) {
            Log.log("ebmt-cat: this OmegaT cannot show the pane: " + unknownOmegaT);
        }
        idle();
    }

    static void idle() {
        say(IDLE);
    }

    static void say(String message) {
        show("small", message);
    }

    /** Replaces the content with a style, its text, and so on. Any thread may call it. */
    static void show(String... runs) {
        SwingUtilities.invokeLater(() -> {
            if (dock != null) {
                draw(runs);
                dock.place();
            }
        });
    }

    private static void draw(String[] runs) {
        Font font = Core.getMainWindow().getApplicationFont();
        StyledDocument document = new DefaultStyledDocument();
        try {
            for (int i = 0; i + 1 < runs.length; i += 2) {
                document.insertString(document.getLength(), runs[i + 1], look(runs[i], font));
            }
        } catch (BadLocationException impossible) {
            throw new IllegalStateException(impossible);
        }
        view.setDocument(document);
        view.setFont(font);
        view.setCaretPosition(0);
    }

    private static AttributeSet look(String style, Font font) {
        SimpleAttributeSet look = new SimpleAttributeSet();
        StyleConstants.setFontFamily(look, font.getFamily());
        StyleConstants.setFontSize(look, Math.round(font.getSize() * (style.equals("small") ? SMALL : 1)));
        StyleConstants.setBold(look, style.equals("strong") || style.equals("warning"));
        if (style.equals("unsure")) {
            StyleConstants.setForeground(look, Color.BLACK);
            StyleConstants.setBackground(look, UNSURE);
            StyleConstants.setUnderline(look, true);
        } else if (style.equals("warning")) {
            StyleConstants.setForeground(look, Color.WHITE);
            StyleConstants.setBackground(look, ALARM);
        }
        return look;
    }
}
