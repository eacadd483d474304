// Starts the engine, and serves it Hadoop's file systems and Spark's executors. It looks at no row.
// src/spark/engine/bridge.ts is the other end. Spark's own compiler, Janino, builds this when a job starts, so that
// nobody needs a JDK; it knows neither lambdas nor generics.
import java.io.*;
import java.nio.file.Files;
import java.util.*;
import org.apache.hadoop.fs.*;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.util.SerializableConfiguration;

public class Bridge implements Function {
  private transient JavaSparkContext spark;
  private SerializableConfiguration hadoop;
  private ArrayList executorCommand;

  public void setUp(JavaSparkContext spark, ArrayList executorCommand) {
    this.spark = spark;
    this.hadoop = new SerializableConfiguration(spark.hadoopConfiguration());
    this.executorCommand = executorCommand;
  }

  /** On an executor. An exception fails the task, and Spark tries it again. */
  public Object call(Object request) throws Exception {
    return ask(executorCommand, (String) request);
  }

  /** Has a new engine process answer one request. */
  public String ask(ArrayList command, String request) throws Exception {
    Process engine = new ProcessBuilder((List) command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    File folder = Files.createTempDirectory(new File(SparkFiles.getRootDirectory()).toPath(), "ccf", new java.nio.file.attribute.FileAttribute[0]).toFile();
    Storage storage = new Storage(hadoop.value());
    try {
      Channel channel = new Channel(engine);
      channel.send(Arrays.asList(new Object[] {request, folder.getAbsolutePath()}));
      while (true) {
        byte[][] fields = channel.receive();
        String verb = text(fields[0]);
        if (verb.equals("answer")) return text(fields[1]);
        channel.send(verb.equals("spread") ? spread(fields) : storage.serve(verb, fields));
      }
    } finally {
      engine.destroy();
      storage.release();
      FileUtil.fullyDelete(folder);
    }
  }

  private List spread(byte[][] fields) throws IOException {
    List requests = new ArrayList();
    for (int i = 1; i < fields.length; i++) requests.add(text(fields[i]));
    return requests.isEmpty() ? requests : spark.parallelize(requests, requests.size()).map(this).collect();
  }

  static String text(byte[] field) throws IOException {
    return new String(field, "UTF-8");
  }

  static class Channel {
    private static final String FAILED = "An engine process failed";
    private final DataInputStream in;
    private final DataOutputStream out;

    Channel(Process engine) {
      in = new DataInputStream(engine.getInputStream());
      out = new DataOutputStream(engine.getOutputStream());
    }

    byte[][] receive() throws IOException {
      try {
        byte[][] fields = new byte[in.readInt()][];
        for (int i = 0; i < fields.length; i++) {
          fields[i] = new byte[in.readInt()];
          in.readFully(fields[i]);
        }
        return fields;
      } catch (IOException cause) {
        throw new IOException(FAILED, cause);
      }
    }

    /** The fields are bytes or strings. */
    void send(List fields) throws IOException {
      try {
        out.writeInt(fields.size());
        for (Object field : fields) {
          byte[] bytes = field instanceof String ? ((String) field).getBytes("UTF-8") : (byte[]) field;
          out.writeInt(bytes.length);
          out.write(bytes);
        }
        out.flush();
      } catch (IOException cause) {
        throw new IOException(FAILED, cause);
      }
    }
  }

  /** It keeps a file open from call to call, because opening one is slow on an object store. */
  static class Storage {
    private final org.apache.hadoop.conf.Configuration hadoop;
    private Path opened;
    private InputStream reading;
    private OutputStream writing;

    Storage(org.apache.hadoop.conf.Configuration hadoop) {
      this.hadoop = hadoop;
    }

    List serve(String verb, byte[][] fields) throws IOException {
      List answer = new ArrayList();
      if (verb.equals("close")) {
        writing.close();
        writing = null;
        return answer;
      }
      Path path = new Path(text(fields[1]));
      org.apache.hadoop.fs.FileSystem system = path.getFileSystem(hadoop);
      if (verb.equals("write")) {
        if (writing == null) writing = system.create(path, false);
        writing.write(fields[2]);
      } else if (verb.equals("read") || verb.equals("unpack")) {
        open(system, path, Long.parseLong(text(fields[2])), verb.equals("unpack"));
        answer.add(read(Integer.parseInt(text(fields[3]))));
      } else {
        FileStatus[] found = verb.equals("list") ? system.listStatus(path)
            : verb.equals("glob") ? system.globStatus(path)
            : system.exists(path) ? new FileStatus[] {system.getFileStatus(path)} : null;
        for (int i = 0; found != null && i < found.length; i++)
          answer.add((found[i].isDirectory() ? -1L : found[i].getLen())
              + " " + found[i].getModificationTime() + " " + found[i].getPath());
      }
      return answer;
    }

    private void open(org.apache.hadoop.fs.FileSystem system, Path path, long position, boolean unpacks) throws IOException {
      if (!path.equals(opened) || (unpacks && position == 0)) {
        IOUtils.closeStream(reading);
        opened = path;
        reading = system.open(path);
        CompressionCodec codec = unpacks ? new CompressionCodecFactory(hadoop).getCodec(path) : null;
        if (unpacks && codec == null) throw new IOException(path + ": this Spark has no codec for its extension");
        if (unpacks) reading = codec.createInputStream(reading);
      }
      if (!unpacks) ((Seekable) reading).seek(position);
    }

    private byte[] read(int length) throws IOException {
      byte[] bytes = new byte[length];
      int filled = 0;
      for (int count = 0; count >= 0 && filled < length; filled += Math.max(count, 0))
        count = reading.read(bytes, filled, length - filled);
      return filled == length ? bytes : Arrays.copyOf(bytes, filled);
    }

    void release() {
      IOUtils.closeStream(reading);
      IOUtils.closeStream(writing);
    }
  }
}
